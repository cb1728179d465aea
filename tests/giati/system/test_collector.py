"""The garbage collector is paused for a batch, and left as it was found."""

import gc

import pytest

from giati.system.collector import collector_paused


def test_it_runs_again_after_the_outer_block_even_if_that_fails():
    with pytest.raises(KeyError), collector_paused():
        with collector_paused():
            pass
        assert not gc.isenabled()
        raise KeyError
    assert gc.isenabled()


def test_one_that_the_program_switched_off_stays_off():
    gc.disable()
    try:
        with collector_paused():
            pass
        assert not gc.isenabled()
    finally:
        gc.enable()
