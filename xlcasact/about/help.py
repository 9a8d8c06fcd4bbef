"""Help, reasons and the version, in cells."""

import xlcasact
from xlcasact.catalogue import Count, Table, Text, reasons, require, show, worksheet_function, wrong_kind
from xlcasact.catalogue.errors import suggestion
from xlcasact.catalogue.registry import functions, topic_of


@worksheet_function(example='=CASACT_HELP("MAKEHAM_Q")')
def casact_help(name: Text | None = None) -> Table:
    """The list of functions, or one function's arguments and columns.

    With no name, or with a prefix such as "TRI_", each row is a function, its topic and what it does.

    Args:
        name: A function's name, or the start of several. Omitted, every function is listed.
    """
    wanted = (name or "").lstrip("=").partition("(")[0].strip().upper()
    if wanted not in functions():
        listed = [[f.name, topic_of(f), f.summary] for f in functions().values() if f.name.startswith(wanted)]
        if not listed:
            raise wrong_kind(f"There is no function {show(name)}.{suggestion(wanted, functions())}")
        return listed
    function = functions()[wanted]
    rows = [[function.signature, function.summary]]
    rows += [[f"[{a.name}]" if a.optional else a.name, a.help] for a in function.arguments]
    rows += [[f"Column {i}: {column}", text] for i, (column, text) in enumerate(function.columns.items(), 1)]
    notes = {"Method": function.method, "Source": function.source, "Example": function.example.lstrip("=")}
    return rows + [[label, text] for label, text in notes.items() if text]


@worksheet_function(example="=CASACT_ERRORS(3)", volatile=True)
def casact_errors(rows: Count | None = None) -> Table:
    """Why cells show errors: the latest reasons, the newest first. A reason goes when its cell is mended.

    Args:
        rows: How many rows to give, with blank rows to fill. Omitted, one for each reason.

    Columns:
        cell: Where the call is.
        function: The function that refused.
        error: The error that it gave, as text.
        reason: What was wrong, and what would do.
    """
    require((rows or 0) <= reasons.MOST_KEPT, "rows is {}; at most {} reasons are kept.", rows, reasons.MOST_KEPT)
    table = [[reason.cell, reason.function, reason.error.value, reason.text] for reason in reasons.latest()]
    table = table or [["", "", "", "No errors on record."]]
    return table if rows is None else (table + [[""] * 4] * rows)[:rows]


@worksheet_function(example="=CASACT_VERSION()")
def casact_version() -> str:
    """The version of xlcasact that is calculating."""
    return xlcasact.__version__
