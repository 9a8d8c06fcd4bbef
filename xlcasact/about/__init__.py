"""The functions that describe the others: `CASACT_*`."""
