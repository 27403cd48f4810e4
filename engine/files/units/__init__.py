"""The units stage: figures in the units that a file states, turned into those that plans use."""

from .conversion import WorkingTime, converted, figures_in

__all__ = ["WorkingTime", "converted", "figures_in"]
