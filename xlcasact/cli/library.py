"""`list` and `new`."""

from pathlib import Path

import click

from xlcasact.refusal import Refusal
from xlcasact.templates.library import find, templates


def list_templates() -> None:
    width = max(len(template.name) for template in templates())
    for template in templates():
        click.echo(f"{template.name:{width}}  {template.job}")


def list_functions() -> None:
    from xlcasact.catalogue.registry import functions

    width = max(map(len, functions()))
    for function in functions().values():
        click.echo(f"{function.name:{width}}  {function.summary}")


def new(name: str, path: Path | None, blank: bool, force: bool) -> None:
    from xlcasact.actions.copies import new_copy
    from xlcasact.xlsx.package import save

    template = find(name)
    path = path or Path()
    path = path / template.path.name if path.is_dir() else path
    path = path if path.suffix else path.with_suffix(".xlsx")
    if path.suffix.lower() != ".xlsx":
        raise Refusal(f"{path} must end in .xlsx, or Excel will not open it.")
    if path.exists() and not force:
        raise Refusal(f"{path} already exists, and was left alone. Choose another name, or give --force.")
    save(path, new_copy(template, blank))
    click.echo(f"Wrote {path}{', with its data cleared' * blank}. Start at its About sheet.")
