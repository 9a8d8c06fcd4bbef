"""Checks and summaries of raw data: `DATA_*`."""
