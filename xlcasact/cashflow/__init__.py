"""Present values, durations and matching: `CASHFLOW_*`."""
