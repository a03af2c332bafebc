"""How values were written down: resolution, heaps, piles, bins and scales."""
