"""How many symbol networks a recipe trains, and for how long."""

import pytest

from giati.training.networks.symbol.plan import plan_for
from giati.training.settings import recipe_named


@pytest.mark.parametrize(
    ("recipe", "arcs", "networks"),
    [
        pytest.param("g2p-neural", 7_000, 4, id="small lexicon"),
        pytest.param("g2p-neural", 30_000, 2, id="large lexicon"),
        pytest.param("neural", 7_000, 2, id="small corpus"),
    ],
)
def test_only_a_small_lexicon_gets_more_networks_and_they_share_the_budget(recipe, arcs, networks):
    plan = plan_for(recipe_named(recipe, time_budget=6), arcs)
    assert plan.networks == networks
    assert plan.networks * plan.seconds == 6 * 60
