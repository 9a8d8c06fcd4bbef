"""Ratemaking: `RATE_*` and `ONLEVEL_*`."""
