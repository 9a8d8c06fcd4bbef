"""Choosing what recalculates a workbook, and keeping stale what no engine can vouch for."""
