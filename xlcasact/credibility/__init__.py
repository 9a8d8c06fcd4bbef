"""Credibility: `CRED_*`."""
