"""The built-in engine, which recalculates a workbook with no spreadsheet installed.

It gives Excel's answer or none: a cell that needs anything outside `builtins` is stale, and keeps its stored value.
"""
