"""One script for each template. Each has a `NAME` and a `build()` that gives its `Template`."""
