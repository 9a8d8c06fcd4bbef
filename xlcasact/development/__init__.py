"""Development curves and patterns: `DEV_*`."""
