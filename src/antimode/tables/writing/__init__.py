"""Writing a table back with its labels."""
