"""The scripts that build the templates, and the kit that they stand on: `python -m workbooks.source`."""
