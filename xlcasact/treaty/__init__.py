"""Reinsurance treaties: `TREATY_*`."""
