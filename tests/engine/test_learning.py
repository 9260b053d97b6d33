from dataclasses import replace

import numpy as np

from neuromouse.decoding.adaptation import Adaptation
from neuromouse.engine import Engine
from neuromouse.events import Adapted, Belief, Rect
from neuromouse.methods.registry import start_decoder
from neuromouse.settings import Settings
from neuromouse.simulation.closed_loop import ClosedLoop, random_targets
from neuromouse.simulation.head import MIXED_CAP, OCCIPITAL_CAP
from neuromouse.simulation.user import SCREEN, SimulatedUser
from tests.people import BEACONS, beacon_model, closed_loop, person, rhythm_model


def misfitted(model, share=1.0):
    """As if the cap had been put on with its leads in another order."""
    right = model.weights["patterns"]
    patterns = (1 - share) * right + share * right[:, ::-1] * np.array([1, -1] * 4)[:, None]
    return replace(model, weights={**model.weights, "patterns": patterns})


def lessons(decoder, adaptation, day):
    """Two seconds of each beacon, as a finished Zoom would label them."""
    head, spans, t = person(OCCIPITAL_CAP, day=day), [], 0.0
    for label in BEACONS:
        head.intend(label)
        for _ in range(28):
            t += 0.125
            adaptation.remember(t + 100 * day, decoder.push(head.generate(32)).features)
        spans.append((t - 2 + 100 * day, t + 100 * day, label))
    return spans


def mean_log_p(decoder):
    head, scores = person(OCCIPITAL_CAP, day=99), []
    for label in BEACONS:
        head.intend(label)
        readings = [decoder.push(head.generate(64)) for _ in range(20)][6:]
        scores += [r.log_likelihood[decoder.model.labels.index(label)] for r in readings]
    return np.mean(scores)


def test_lessons_mend_a_model_that_no_longer_fits():
    model = misfitted(beacon_model())
    decoder, adaptation = start_decoder(model, 256.0), Adaptation([start_decoder(model, 256.0)])
    changes = {adaptation.teach(decoder, lessons(decoder, adaptation, day)) for day in range(1, 9)}
    assert changes == {"updated"}
    before, after = (mean_log_p(start_decoder(m, 256.0)) for m in (model, decoder.snapshot()))
    assert after > before + 0.1


def test_weights_that_do_worse_than_the_calibration_are_rolled_back():
    good = beacon_model()
    loop = closed_loop(misfitted(good, 0.3), calibrated={"beacons": good})
    events = []
    while not any(isinstance(e, Adapted) and e.change == "rolled_back" for e in events):
        assert loop.seconds < 400
        loop.user.want(loop.user.goal or Rect(300, 300, 40, 40))
        events = loop.tick()
    assert np.allclose(
        loop.engine.snapshot("beacons").weights["patterns"], good.weights["patterns"]
    )


def test_nothing_is_learnt_when_told_not_to():
    for learn in (False, True):
        loop = closed_loop(learn=learn)
        events = loop.pursue(Rect(300, 300, 40, 40)) + loop.run_for(2)
        patterns = loop.engine.snapshot("beacons").weights["patterns"]
        assert any(isinstance(event, Adapted) for event in events) == learn
        assert np.array_equal(patterns, beacon_model().weights["patterns"]) != learn


def test_a_slow_reaction_is_learnt():
    engine = closed_loop().engine
    loop = ClosedLoop(engine, SimulatedUser(person(MIXED_CAP), reaction_s=1.8, slip_share=0))
    score = loop.click_targets(random_targets(SCREEN, 40, 3, seed=0))
    assert (score.right, score.wrong) == (3, 0)
    assert engine.snapshot("beacons").weights["reaction_s"] > 1.4


def test_beacons_move_and_imagery_clicks():
    grasp = rhythm_model(labels=("imagery/grasp",), skill=2.0)
    channels = tuple(dict.fromkeys((*MIXED_CAP, *grasp.channels)))
    engine = Engine(
        {"beacons": beacon_model(), "rhythms": grasp},
        Settings(mode="steer", click_by="rhythms"),
        channels=channels,
        rate_hz=256.0,
        screens=[SCREEN],
        awake=True,
    )
    loop = ClosedLoop(engine, SimulatedUser(person(channels, skill=2.0), slip_share=0))
    belief = [event for event in loop.run_for(5) if isinstance(event, Belief)][-1]
    assert set(belief.p) == {"rest", "imagery/grasp", *BEACONS}
    assert (engine.offer.select, len(engine.offer.directions)) == ("imagery/grasp", 4)
    score = loop.click_targets([Rect(1300, 420, 240, 240), Rect(300, 100, 240, 240)], 90)
    assert (score.right, score.wrong) == (2, 0)
