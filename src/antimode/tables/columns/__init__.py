"""Readers of a table's columns, and the choice among them."""
