"""The set, seen from above: where people can walk, come in and leave."""

from .model import Agent, Region, Stage
from .stage_file import read_stage

__all__ = ["Agent", "Region", "Stage", "read_stage"]
