"""Return on surplus and profit margins: `RETURN_*`."""
