"""A template: its script's sheets, and those that the kit adds to them."""

import re
from collections.abc import Sequence
from functools import cached_property

from workbooks.source.kit.about import About, draw_about
from workbooks.source.kit.canvas import Canvas
from workbooks.source.kit.charts import draw_chart_data
from workbooks.source.kit.checks import Check, draw_checks, error_check, input_checks
from workbooks.source.kit.filling import Filler, spanning
from workbooks.source.kit.formulas import ScriptError, area_of, bare_names
from workbooks.source.kit.items import FROM_CASE, GENERAL, Input, Item
from workbooks.source.kit.published import draw_published, draw_stored_inputs
from workbooks.source.kit.sections import Chart, Grouped
from workbooks.source.kit.sheet import Sheet
from workbooks.source.kit.writing import Values, write_file
from xlcasact.templates.cases import load_case
from xlcasact.templates.library import OVERALL_CHECK, TEMPLATE_NAME
from xlcasact.xlsx.addresses import Area

TOPICS = (
    "Loss models",
    "Risk loads",
    "Reserving",
    "Credibility and experience rating",
    "Reinsurance",
    "Ratemaking",
    "Finance",
    "Data",
    "Reference",
)


class Template:
    """`job` is one line for `xlcasact list`. A template with a case takes its citation from it."""

    def __init__(
        self,
        name: str,
        *,
        title: str,
        job: str,
        topic: str,
        method: Sequence[str],
        use: Sequence[str],
        caveats: Sequence[str] = (),
        citation: str = "",
    ) -> None:
        if topic not in TOPICS:
            raise ScriptError(f"topic must be one of {TOPICS}")
        self.case = case = load_case(name)
        reconstructed = [f"Reconstructed: {case.reconstructed}"] if case and case.reconstructed else []
        citation = " ".join(filter(None, [f"{case.citation.removesuffix('.')}." if case else "", citation]))
        self.about = About(name, title, job, topic, citation, method, use, [*caveats, *reconstructed])
        self.sheets: list[Sheet] = []
        self.areas: dict[str, Area] = {}
        self._spans: dict[str, tuple[str, ...]] = {}
        self._checks: list[Check] = []

    def sheet(self, name: str, title: str = "", subtitle: str = "") -> Sheet:
        self.sheets.append(Sheet(name, title or name, subtitle))
        return self.sheets[-1]

    def define(self, name: str, first: str, last: str = "") -> None:
        """Name part of an item, as "rate[$1:$5]", or the rectangle from one item to another."""
        self._spans[name] = (first, last or first)

    def check(self, holds: str, condition: str, message: str) -> None:
        """Add to the overall check: what must hold, the formula that is then TRUE, and what to say if it is not."""
        self._checks.append(Check(holds, message, condition, waits=True))

    def content(self, values: Values) -> bytes:
        """The file, without its formulas' stored values."""
        canvases = self._canvases
        formulas = [
            f for c in canvases for f in (*c.arrays.values(), *(m.content for m in c.marks.values() if m.is_formula))
        ]
        wanted = bare_names(" ".join(formulas)) | {item.name for item in self.inputs} | set(self._spans)
        wanted |= {figure.name for figure in self.case.figures} if self.case else set()
        wanted |= {TEMPLATE_NAME, *(name for name in self.areas if name.startswith("chart_"))}
        for name in wanted:
            if name not in self.areas or re.fullmatch(r"[a-z]{1,3}\d+|r\d*c?\d*|c\d*", name):
                raise ScriptError(f"{name} is not defined, or looks like a cell's address")
        data = [item.name for item in self.inputs if not item.keep]
        return write_file(self.about, canvases, {name: self.areas[name] for name in sorted(wanted)}, data, values)

    def area(self, name: str) -> Area:
        """The cells of any item, whether or not the file names it."""
        assert self._canvases, "drawing the sheets fixes the areas"
        return self.areas[name]

    @property
    def inputs(self) -> list[Input]:
        return [item for _, section in self._grouped for item in section.inputs()]

    @property
    def _grouped(self) -> list[tuple[Sheet, Grouped]]:
        return [(sheet, section) for sheet in self.sheets for section in sheet.sections if isinstance(section, Grouped)]

    @cached_property
    def _canvases(self) -> list[Canvas]:
        items = self._place()
        filler = Filler([section for _, section in self._grouped], self.areas, self._define_spans(items))
        for sheet, section in self._grouped:
            filler.fill(sheet.canvas, section)
        own = [sheet.canvas for sheet in self.sheets]
        checks = [check for sheet, section in self._grouped for check in input_checks(sheet, section)]
        checks = [*sorted([*checks, *self._checks], key=lambda check: check.asks), *map(error_check, own)]

        published, stored, chart_data = [], [], []
        if self.case:
            canvas, agrees = draw_published(self.case, filler)
            behind = filler.sources([*(figure.name for figure in self.case.figures), *self.case.inputs])
            groups = [[item for item in section.inputs() if item.name in behind] for _, section in self._grouped]
            published, stored = [canvas], [draw_stored_inputs([group for group in groups if group], filler)]
            checks.append(agrees)
        if charts := [(s.canvas, chart) for s in self.sheets for chart in s.sections if isinstance(chart, Chart)]:
            chart_data = [draw_chart_data(charts, filler, lambda reference: _format_of(items, reference))]
        others = [*own, *published, draw_checks(checks, filler), *chart_data, *stored]
        canvases = [draw_about(self.about, others, self.areas), *others]
        for canvas in canvases:
            _draw_heading(canvas)
        return canvases

    def _place(self) -> dict[str, Item]:
        items: dict[str, Item] = {}
        for sheet in self.sheets:
            sheet.place()
            for item in (item for section in sheet.sections for item in section.items()):
                if items.setdefault(item.name, item) is not item or not re.fullmatch(r"[a-z]\w+", item.name):
                    raise ScriptError(f"the name {item.name} is used twice, or is not in lower case")
                self.areas[item.name] = item.area
        for item in self.inputs:
            if item.value is FROM_CASE:
                if not self.case or item.name not in self.case.inputs:
                    raise ScriptError(f"{item.name} is not one of the case's inputs, so it needs a value")
                item.value = self.case.inputs[item.name]
        return items

    def _define_spans(self, items: dict[str, Item]) -> dict[str, set[str]]:
        """Fix the areas of `define`, and give the items that each covers."""
        covered = {}
        for name, (first, last) in self._spans.items():
            if name in self.areas:
                raise ScriptError(f"the name {name} is used twice")
            area = self.areas[name] = spanning(area_of(first, self.areas), area_of(last, self.areas))
            covered[name] = {item.name for item in items.values() if _overlap(area, item.area)}
        return covered


def _overlap(a: Area, b: Area) -> bool:
    return a.sheet == b.sheet and a.top <= b.bottom and b.top <= a.bottom and a.left <= b.right and b.left <= a.right


def _format_of(items: dict[str, Item], reference: str) -> str:
    item = items.get(reference.partition("[")[0])
    return item.format if item and isinstance(item.format, str) else GENERAL


def _draw_heading(canvas: Canvas) -> None:
    span = min(canvas.columns, 11)
    canvas.put(1, 1, canvas.title, "title")
    canvas.put(2, 1, canvas.subtitle or None, "subtitle", span=span)
    canvas.formula(3, 1, OVERALL_CHECK, "status", span=span)
    canvas.verdicts.append(canvas.cell(3, 1))
