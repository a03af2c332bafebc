"""What the user gave: values, counts, buckets or weights, on a scale or a circle."""
