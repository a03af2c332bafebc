"""Where a grid's names and data are, and which of its rows are no data."""
