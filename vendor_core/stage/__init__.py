"""The set, seen from above: where people can walk, come in and leave."""

from .model import Agent, GuideCurve, Mover, Pivot, Region, Stage, Zone
from .stage_file import read_stage

__all__ = ["Agent", "GuideCurve", "Mover", "Pivot", "Region", "Stage", "Zone", "read_stage"]
