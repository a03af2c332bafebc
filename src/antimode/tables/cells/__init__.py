"""What cells hold: numbers, dates, durations and missing values."""
