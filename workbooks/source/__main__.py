"""Build the templates from their scripts."""

import sys
from pathlib import Path

import click

from workbooks.source.building import built, faults, is_same_workbook, scripts
from xlcasact.templates.library import Shipped


@click.command()
@click.argument("parts", nargs=-1)
@click.option("--pages", type=click.Path(path_type=Path), help="Also put pictures of the printed pages in this folder.")
def main(parts: tuple[str, ...], pages: Path | None) -> None:
    """Build the templates whose names hold any of PARTS, or all of them."""
    failed = False
    for name, script in scripts().items():
        if parts and not any(part in name for part in parts):
            continue
        template, path = script.build(), Shipped(name).path
        book, outcome = built(template)
        content = book.content()
        unchanged = path.exists() and is_same_workbook(path.read_bytes(), content)
        if not unchanged:
            path.write_bytes(content)
        found = faults(template, book, outcome)
        click.echo(
            f"{name}: {'unchanged' if unchanged else 'written'}, {len(outcome.extents):,} formulas, {len(found)} faults"
        )
        for fault in found[:15]:
            click.echo(f"  {fault}")
        failed |= bool(found)
        if pages:
            from workbooks.source.pages import pictures

            # The later pages of one long table look like its first.
            sheets = {s.canvas.name: 1 if s.canvas.repeated_rows else 4 for s in template.sheets} | {
                "About": 1,
                "Published": 1,
            }
            click.echo("\n".join(f"  {picture}" for picture in pictures(path, pages, sheets)))
    sys.exit(failed)


main()
