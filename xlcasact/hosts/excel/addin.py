"""Builds xlcasact.xlam from the empty add-in that xlwings ships, with no Excel and on any system."""

import re
import tempfile
import zipfile
from importlib.metadata import distribution
from pathlib import Path

from pyopenvba import ExcelFile, PyOpenVBAError, VBAModuleKind

from xlcasact.hosts.excel.ribbon import ribbon_xml
from xlcasact.hosts.excel.sources import Installation, modules
from xlcasact.xlsx.package import Package

RIBBON_PART = "customUI/customUI.xml"


def build_addin(installation: Installation) -> bytes:
    shell = Path(str(distribution("xlwings").locate_file("xlwings/quickstart_addin_ribbon.xlam")))
    with tempfile.TemporaryDirectory() as scratch, ExcelFile(shell) as file:
        project = file.vba_project()
        for name in ("xlwings", "Dictionary", "RibbonMyAddin"):
            project.delete_module(name)
        for name, source in modules(installation).items():
            source = source.replace("\n", "\r\n")
            if name in project.module_names():
                file.set_module(name, source)
            else:
                project.add_module(name, source, kind=VBAModuleKind.standard)
        built = Path(scratch, "built.xlam")
        file.save(built)
        package = Package.open(built)
    namespace = package.tree(RIBBON_PART).tag[1:].partition("}")[0]
    workbook = re.sub(r"<mc:AlternateContent.*?</mc:AlternateContent>", "", package.text("xl/workbook.xml"))
    return package.packed({RIBBON_PART: ribbon_xml(namespace).encode(), "xl/workbook.xml": workbook.encode()})


def modules_in(addin: Path) -> dict[str, str]:
    """The VBA of a built add-in, as `modules` gives it."""
    with ExcelFile(addin) as file:
        sources = {name: file.get_module(name).replace("\r\n", "\n") for name in file.module_names()}
    return {name: re.sub(r"(?m)^Attribute .*\n", "", source) for name, source in sources.items()}


def is_current(addin: Path, installation: Installation) -> bool:
    """Whether an add-in is what would be built now."""
    try:
        return modules(installation).items() <= modules_in(addin).items()
    except (PyOpenVBAError, OSError, zipfile.BadZipFile):
        return False
