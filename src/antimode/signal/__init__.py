"""Is this peak, or this quiet stretch, more than noise?"""
