"""How like a real crowd a simulated one is."""

from .comparison import Comparison, compare

__all__ = ["Comparison", "compare"]
