"""Reading an .xlsx file, and writing cells back into it with every other byte left alone."""
