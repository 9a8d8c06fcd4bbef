"""Aggregate losses on a grid: `PANJER_*` and `FFT_AGG`."""
