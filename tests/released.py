"""The names that users' formulas, programs and workbooks lean on. `python -m tests.released` records new ones."""

import json
from pathlib import Path

from xlcasact.catalogue.registry import functions
from xlcasact.cli import commands
from xlcasact.distributions.families import FAMILIES
from xlcasact.templates.library import templates
from xlcasact.xlsx.package import Package

RECORD = Path(__file__).with_name("released.json")
# In these the order is part of the promise, so new entries go at the end.
ORDERED = ("arguments", "columns", "parameters")


def defined_names(template):
    names = (
        name.get("name") for name in Package.open(template.path).tree("xl/workbook.xml").iterfind(".//{*}definedName")
    )
    return sorted(name for name in names if not name.startswith("_xlnm."))


def current():
    found = {}
    for name, function in functions().items():
        found[f"arguments {name}"] = [f"[{a.name}]" if a.optional else a.name for a in function.arguments]
        found[f"columns {name}"] = list(function.columns)
    found |= {f"parameters {name}": list(family.parameters) for name, family in FAMILIES.items()}
    for name, command in commands.commands.items():
        found[f"command {name}"] = sorted(
            flag for option in command.params for flag in option.opts + option.secondary_opts
        )
    return found | {f"names {template.name}": defined_names(template) for template in templates()}


def broken(released, now):
    """What was released and is no longer there, or no longer in its place."""

    def is_kept(key, entries):
        if key.startswith(ORDERED):
            added = now[key][len(entries) :]
            return now[key][: len(entries)] == entries and (
                not key.startswith("arguments") or all(a[0] == "[" for a in added)
            )
        return set(entries) <= set(now[key])

    return [key for key, entries in released.items() if key not in now or not is_kept(key, entries)]


if __name__ == "__main__":
    if RECORD.exists() and (lost := broken(json.loads(RECORD.read_text()), current())):
        raise SystemExit(f"These were released and may not change: {lost}")
    RECORD.write_text(
        "{\n" + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in current().items()) + "\n}\n"
    )
