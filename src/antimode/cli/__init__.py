"""The `antimode` command."""
