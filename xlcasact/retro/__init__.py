"""Retrospective rating: `RETRO_*`."""
