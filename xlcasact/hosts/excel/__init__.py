"""Excel on Windows: an add-in whose thin VBA passes each call through xlwings to the catalogue."""
