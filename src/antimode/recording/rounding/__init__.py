"""What ties show about the rounding: resolution, heaps, piles and overdispersion."""
