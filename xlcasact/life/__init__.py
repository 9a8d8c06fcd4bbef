"""Mortality, annuities and benefits for life: `MAKEHAM_*` and `LIFE_*`."""
