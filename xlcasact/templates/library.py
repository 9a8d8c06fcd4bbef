"""Finding the templates."""

import zipfile
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from xlcasact.refusal import Refusal

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the templates inside the package; a checkout has them beside it.
FOLDER = _PACKAGE / "workbooks" if (_PACKAGE / "workbooks").is_dir() else _PACKAGE.parent / "workbooks"

EXAMPLES = "function-examples"

# Defined names that every template has.
TEMPLATE_NAME = "xlcasact_template"
OVERALL_CHECK = "overall_check"
PAPER_INPUTS = "inputs_are_the_papers"
ALL_PASS = "All checks pass"
# A custom document property with this prefix names an input that `new --blank` clears.
DATA_PROPERTY = "xlcasact data "


@dataclass(frozen=True)
class Shipped:
    name: str

    @property
    def path(self) -> Path:
        return FOLDER / f"{self.name}.xlsx"

    @property
    def title(self) -> str:
        return self._part("docProps/core.xml").findtext("{*}title", "")

    @property
    def topic(self) -> str:
        return self._part("docProps/core.xml").findtext("{*}category", "")

    @property
    def job(self) -> str:
        return self._part("docProps/core.xml").findtext("{*}subject", "")

    @property
    def data_inputs(self) -> list[str]:
        names = (entry.get("name", "") for entry in self._part("docProps/custom.xml"))
        return [name.removeprefix(DATA_PROPERTY) for name in names if name.startswith(DATA_PROPERTY)]

    def _part(self, name: str) -> ElementTree.Element:
        with zipfile.ZipFile(self.path) as archive:
            return ElementTree.fromstring(archive.read(name))


def templates() -> list[Shipped]:
    return [Shipped(path.stem) for path in sorted(FOLDER.glob("*.xlsx")) if not path.name.startswith("~$")]


def find(part_of_name: str) -> Shipped:
    """The one template whose name is, or holds, this text."""
    wanted = part_of_name.lower().removesuffix(".xlsx").strip()
    found = [t for t in templates() if t.name == wanted] or [t for t in templates() if wanted and wanted in t.name]
    if len(found) == 1:
        return found[0]
    if found:
        raise Refusal(f'"{part_of_name}" could be {" or ".join(t.name for t in found)}. Give more of the name.')
    raise Refusal(f'There is no template called "{part_of_name}". "xlcasact list" shows them all.')
