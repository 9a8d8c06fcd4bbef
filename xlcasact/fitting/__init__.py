"""Fitting distributions to claims and counts: `FIT_*`."""
