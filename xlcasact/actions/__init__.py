"""What the commands and the ribbon both do to a workbook."""
