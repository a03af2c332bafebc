"""One test over many columns or groups, whatever the test is."""
