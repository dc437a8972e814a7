"""From a style and a stage to tracks."""

from .settings import Settings
from .simulator import Simulation, simulate

__all__ = ["Settings", "Simulation", "simulate"]
