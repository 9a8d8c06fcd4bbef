"""Reading the data of `--set` as people save it. What is ambiguous is refused, with the option that settles it."""
