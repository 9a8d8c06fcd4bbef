"""The About sheet."""

from collections.abc import Sequence
from dataclasses import dataclass

from workbooks.source.kit.canvas import FIRST_ROW, Canvas
from workbooks.source.kit.items import TEXT
from xlcasact.templates.library import TEMPLATE_NAME
from xlcasact.xlsx.addresses import Area

_ALWAYS = (
    "Paste as values (Paste Special, Values), and clear what is left of the old data. Do not insert, delete or cut "
    "cells. Then read the check at the top of any sheet. Recalculating needs the xlcasact add-in, or the command "
    '"xlcasact refresh"; reading and printing need nothing.'
)


@dataclass(frozen=True)
class About:
    """What a script says of its template. `method`, `use` and `caveats` are short paragraphs."""

    name: str
    title: str
    job: str
    topic: str
    citation: str
    method: Sequence[str]
    use: Sequence[str]
    caveats: Sequence[str]


def draw_about(about: About, others: Sequence[Canvas], areas: dict[str, Area]) -> Canvas:
    canvas = Canvas("About", about.title, about.job)
    canvas.columns, canvas.widths = 2, {1: 22, 2: 82}
    row = FIRST_ROW
    texts = {
        "Source": [about.citation] if about.citation else [],
        "Method": about.method,
        "How to use it": [*about.use, _ALWAYS],
        "What to know": about.caveats,
    }
    for heading, paragraphs in texts.items():
        if paragraphs:
            canvas.put(row, 1, heading, "section", span=2)
            for number, paragraph in enumerate(paragraphs, 1):
                canvas.put(row + number, 1, paragraph, "paragraph", span=2)
            row += len(paragraphs) + 2
    canvas.put(row, 1, "Sheets", "section", span=2)
    for number, other in enumerate(others, 1):
        canvas.put(row + number, 1, other.name, "link")
        canvas.put(
            row + number, 2, other.subtitle if other.supporting or other.title == other.name else other.title, "label"
        )
    row += len(others) + 2
    canvas.put(row, 1, "Colour key", "section", span=2)
    for number, (style, sample, meaning) in enumerate(
        (("input", "Input", "Yours to change."), ("value", "Formula", "Calculated. Leave it as it is.")), 1
    ):
        canvas.put(row + number, 1, sample, style, TEXT)
        canvas.put(row + number, 2, meaning, "note")
    canvas.put(row + 4, 1, "xlcasact template", "hint")
    canvas.put(row + 4, 2, about.name, "hint")
    areas[TEMPLATE_NAME] = canvas.cell(row + 4, 2)
    return canvas
