"""What the templates that project a triangle ask of its shape."""

from workbooks.source.kit import PLAIN, Calc, Template


def latest_age(triangle: str, ages: str, label: str = "Age", note: str = "months") -> Calc:
    return Calc("latest_age", label, PLAIN, f'MAX(({{{triangle}[0,:]}}<>"")*{ages})', note=note)


def check_diagonal(book: Template, sheet: str) -> None:
    """Each of these mistakes would give a reserve with no error. The book must have the item `latest_age`."""
    above, below = "{latest_age[$1:$-2]}", "{latest_age[$2:$-1]}"
    book.check(
        f"{sheet}: no origin is older than the one above it",
        f'SUMPRODUCT(({below}<>"")*({below}>{above}))=0',
        f"{sheet}: a row is longer than the one above it. Put the oldest origin first, and clear any old data",
    )
    book.check(
        f"{sheet}: the future is blank",
        "MIN(latest_age)<MAX(latest_age)",
        f"{sheet}: every row runs to the last age. Clear the cells beyond the latest diagonal: 0 counts as an amount",
    )
    book.check(
        f"{sheet}: the latest diagonal is whole",
        f'SUMPRODUCT(({below}<>"")*({below}={above})*({below}<MAX(latest_age)))=0',
        f"{sheet}: two rows stop at the same age. Look for a missing latest amount, or for old data",
    )
