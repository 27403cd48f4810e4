"""Who the visitor is."""

from .visitor import visitor

__all__ = ["visitor"]
