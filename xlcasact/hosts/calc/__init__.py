"""LibreOffice Calc: an extension that passes each call to a worker in the project's own Python."""
