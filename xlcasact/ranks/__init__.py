"""Signed rank tests: `WILCOXON_*`."""
