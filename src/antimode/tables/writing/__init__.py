"""Writing a table back with its labels, and tables of findings."""
