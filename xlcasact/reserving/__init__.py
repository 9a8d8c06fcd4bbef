"""Reserving methods: `RESERVE_*`."""
