"""Is this streak, or this order, more than chance?"""
