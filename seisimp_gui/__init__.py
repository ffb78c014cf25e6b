"""SeisImp: elastic impedance inversion of angle stacks and well logs.

The names in `__all__` are the public interface, and keep working in later releases. Every module whose name starts
with an underscore is private. Nothing here imports Qt.
"""

from ._api import Seismic, Well, open_seismic, read_well, run, write_demo
from ._errors import InputError
from ._version import __version__

__all__ = ["InputError", "Seismic", "Well", "__version__", "open_seismic", "read_well", "run", "write_demo"]
