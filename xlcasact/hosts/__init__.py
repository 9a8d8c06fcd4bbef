"""Each package here turns the catalogue into one spreadsheet's terms."""
