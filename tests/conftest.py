import gc

import pytest

from xlcasact.hosts.calc.office import find_program
from xlcasact.hosts.excel.automation import is_installed

# As the command does: looking for cycles among a workbook's cells would take much of the time.
gc.set_threshold(200_000)


def pytest_runtest_setup(item):
    if item.get_closest_marker("calc") and find_program() is None:
        pytest.skip("LibreOffice Calc is not installed, so nothing was compared with it")
    if item.get_closest_marker("excel") and not is_installed():
        pytest.skip("Excel for Windows is not installed, so nothing was run in it")
