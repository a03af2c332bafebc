"""The test of one mode against more: the multiscale scan, and its simulated null."""
