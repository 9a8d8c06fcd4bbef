import pytest

from xlcasact.hosts.calc.office import find_program
from xlcasact.hosts.excel.automation import is_installed


def pytest_runtest_setup(item):
    if item.get_closest_marker("calc") and find_program() is None:
        pytest.skip("LibreOffice Calc is not installed, so nothing was compared with it")
    if item.get_closest_marker("excel") and not is_installed():
        pytest.skip("Excel for Windows is not installed, so nothing was run in it")
