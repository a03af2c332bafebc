"""Is this column one population or several, and where do I cut it?"""
