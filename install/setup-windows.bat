@echo off
rem Double-click to set xlcasact up. It needs Python 3.11 or later, and no administrator rights.
setlocal
set "RUN="
py -3 -c "import sys" >nul 2>&1 && set "RUN=py -3"
if not defined RUN python -c "import sys" >nul 2>&1 && set "RUN=python"
if not defined RUN (
    echo Python was not found. Install it from python.org, then double-click this file again.
) else (
    %RUN% "%~dp0bootstrap.py"
)
pause
