"""Experience and merit rating: `XMOD_*`."""
