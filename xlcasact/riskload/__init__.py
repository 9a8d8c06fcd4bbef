"""Risk loads and risk margins: `RISKLOAD_*`."""
