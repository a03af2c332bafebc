"""Is this peak, flat or streak real? How many modes has a sample, and where to cut it?

Start with `find_modes`, `analyze_signal` or `analyze_runs`.
"""

import lazy_loader

__version__ = "0.1.0"

# __init__.pyi lists the public names. Each loads on first use, so this import is instant.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
