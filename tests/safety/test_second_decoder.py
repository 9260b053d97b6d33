"""A second decoder that only clicks."""

from neuromouse.engine import Engine
from neuromouse.events import Click
from neuromouse.settings import Settings
from neuromouse.simulation.head import MIXED_CAP
from neuromouse.simulation.user import SCREEN
from tests.people import RATE_HZ, beacon_model, person, rhythm_model


def beacons_click():
    models = {"beacons": beacon_model(), "rhythms": rhythm_model()}
    channels = tuple(dict.fromkeys((*MIXED_CAP, *models["rhythms"].channels)))
    settings = Settings(point_by="rhythms", click_by="beacons")
    engine = Engine(
        models, settings, channels=channels, rate_hz=RATE_HZ, screens=[SCREEN], awake=True
    )
    return engine, person(channels)


def test_it_takes_no_evidence_from_a_signal_that_the_guard_doubts():
    engine, head = beacons_click()
    engine.step(head.generate(round(4 * RATE_HZ)))
    head.intend(engine._inputs.trigger.label)
    guarded = engine._inputs._clicker.guarded
    watch = guarded.watch

    def doubt(*arguments):
        watch(*arguments)
        guarded._is_suspect = True

    guarded.watch = doubt
    assert not any(isinstance(e, Click) for e in engine.step(head.generate(round(8 * RATE_HZ))))
    guarded.watch = watch
    assert any(isinstance(e, Click) for e in engine.step(head.generate(round(8 * RATE_HZ))))


def test_where_beacons_only_click_the_palette_has_a_rest_from_flicker():
    engine, _ = beacons_click()
    engine._activity._open("palette")
    assert "flicker_rest" in {choice.name for choice in engine._activity.offer(0.0).choices}
