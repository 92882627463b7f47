"""Contagion on temporal networks: one scenario, run as Mesa agents or as numba kernels.

The public names are those of this module, listed in `__init__.pyi`. Each is imported when it
is first used, so that importing burstwise costs nothing.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
