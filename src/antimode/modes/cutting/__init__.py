"""From a significant scan to gaps, cuts and modes."""
