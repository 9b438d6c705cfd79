import gc

from fl_core.model.collector import collector_resting


def test_the_collector_wakes_only_when_the_last_rest_ends():
    with collector_resting:
        with collector_resting:
            assert not gc.isenabled()
        assert not gc.isenabled()
    assert gc.isenabled()


def test_a_collector_that_the_caller_turned_off_stays_off():
    gc.disable()
    try:
        with collector_resting:
            pass
        assert not gc.isenabled()
    finally:
        gc.enable()
