"""Interactive figures. End a notebook cell with one of these calls to display one.

All but `explore` are plain HTML, and work on a page with no kernel.
"""

from .explorer import explore
from .live_figures import live, puzzle
from .recorded import comparison, landscape, search

__all__ = ["comparison", "explore", "landscape", "live", "puzzle", "search"]
