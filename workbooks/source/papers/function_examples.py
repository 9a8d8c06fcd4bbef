"""Every function by topic, with its help and a live example. It is generated from the catalogue."""

from dataclasses import dataclass
from itertools import groupby

from workbooks.source.kit import GENERAL, TEXT, Template
from workbooks.source.kit.canvas import Canvas
from workbooks.source.kit.sections import Section
from xlcasact.catalogue.declaration import Function
from xlcasact.catalogue.registry import functions, topic_of
from xlcasact.hosts.headless.lone import evaluate_alone
from xlcasact.templates.library import EXAMPLES
from xlcasact.xlsx.addresses import Area

NAME = EXAMPLES
TEXT_COLUMNS = 7


@dataclass(eq=False)
class Example(Section):
    function: Function

    def place(self, canvas: Canvas, top: int, left: int) -> None:
        function = self.function
        canvas.widths[1] = 24
        canvas.put(top, 1, self.title, "section", span=TEXT_COLUMNS + 1)
        paragraphs = [function.summary, *filter(None, function.method.split("\n\n"))]
        for row, paragraph in enumerate(paragraphs, top + 1):
            canvas.put(row, 1, paragraph, "paragraph", span=TEXT_COLUMNS + 1)
        entries = [(argument.name, argument.help) for argument in function.arguments]
        entries += [(f"Result: {column}", text) for column, text in function.columns.items()]
        entries += [("Source", function.source)] * bool(function.source) + [("Example", function.example)]
        for row, (label, text) in enumerate(entries, top + 1 + len(paragraphs)):
            canvas.put(row, 1, label, "label", strong=label == "Example")
            canvas.put(row, 2, text, "note", span=TEXT_COLUMNS)
        self.area = Area(canvas.name, top, 1, self._draw_result(canvas, row + 1), canvas.columns)

    def _draw_result(self, canvas: Canvas, top: int) -> int:
        rows, _ = evaluate_alone(self.function.example)
        columns = list(self.function.columns)
        if len(columns) == len(rows[0]) and rows[0] != columns:
            for column, name in enumerate(columns, 2):
                canvas.put(
                    top, column, name.replace("_", " "), "text header" if _is_text(rows[-1][column - 2]) else "header"
                )
            top += 1
        canvas.put(top, 1, "Its result", "label", strong=True)
        extent = Area(canvas.name, top, 2, top + len(rows) - 1, 1 + len(rows[0]))
        for row, column in extent.cells():
            is_text = _is_text(rows[row - top][column - 2])
            canvas.put(
                row,
                column,
                None,
                "value",
                TEXT if is_text else GENERAL,
                span=TEXT_COLUMNS if is_text and extent.size == 1 else 1,
            )
        canvas.arrays[extent] = self.function.example.removeprefix("=")
        return extent.bottom


def _is_text(cell: object) -> bool:
    return isinstance(cell, str) and cell != ""


def build() -> Template:
    book = Template(
        NAME,
        title="The xlcasact functions",
        job="Every function by topic, with its help and a live example",
        topic="Reference",
        method=[
            "A function's name starts with its topic, so typing =DIST_ lists those for distributions. Square brackets "
            "mark an argument that may be left out. A blank in data is no observation, and never zero.",
            "A bad argument gives a real error. =CASACT_ERRORS() lists the reasons, and in Excel for Windows so does "
            "Explain Error on the xlcasact tab.",
        ],
        use=[
            "Copy an example into your own sheet, and put ranges in place of the lists in braces. In Excel 365 a "
            "result of several cells spills by itself. In older versions and in LibreOffice, select its cells and "
            "press Ctrl+Shift+Enter.",
        ],
    )
    for topic, members in groupby(functions().values(), topic_of):
        book.sheet(topic).sections += [Example(function.signature, function) for function in members]
    return book
