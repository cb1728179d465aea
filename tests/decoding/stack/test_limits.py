"""How the caller's options and the model's settings become the limits of the stack search."""

import math

import pytest
from small_models import random_model

import giati
from giati.decoding.requests import USUAL_EFFORT, Search
from giati.decoding.stack.limits import choose_limits
from giati.settings import Settings

SETTINGS = Settings(weights={"lm": 1.0, "distortion": 0.1}, streams=["lm"], reordering="distortion", distortion_limit=6)


def test_the_width_grows_with_the_distortion_limit():
    assert choose_limits(SETTINGS, Search(distortion_limit=12), 1).width == 2 * USUAL_EFFORT.width


def test_the_callers_width_is_taken_as_it_is():
    assert choose_limits(SETTINGS, Search(distortion_limit=12, width=7), 1).width == 7


def test_no_other_threshold_prunes_what_the_callers_beam_keeps():
    tuned = SETTINGS.but(effort=USUAL_EFFORT._replace(screen=3.0)._asdict())
    limits = choose_limits(tuned, Search(beam=20), 1)
    assert limits.pop_threshold == 20
    assert limits.screen == math.inf


def test_a_monotone_search_ignores_the_models_distortion_limit():
    assert choose_limits(SETTINGS, Search(reordering="monotone"), 1).distortion == 0


@pytest.mark.kernels
def test_a_model_without_reordering_refuses_to_reorder():
    model = random_model(0, 6, recipe="word")
    with pytest.raises(giati.InputError, match="without reordering"):
        model.translate("a", reordering="mj1")


@pytest.mark.kernels
def test_failure_arcs_are_refused():
    model = random_model(0, 6, recipe="full")
    with pytest.raises(giati.InputError, match="plain transducer"):
        model.translate("a", backoff="failure")
