from neuromouse.events import Click, Rect, RegionOffer
from neuromouse.simulation.head import FULL_CAP
from neuromouse.simulation.headset import SimulatedSource


class Clock:
    now = 50.0

    def __call__(self):
        return self.now


def samples_after(source, clock, seconds):
    clock.now += seconds
    return source.read().samples_uv.shape[1]


def test_samples_keep_pace_with_the_clock_at_any_speed():
    clock = Clock()
    source = SimulatedSource(["Oz"], 250, speed=4, clock=clock)
    source.open()
    assert sum(samples_after(source, clock, 0.0123) for _ in range(100)) == 1230
    assert not source.is_live


def test_it_is_silent_while_closed_or_unplugged_and_does_not_catch_up():
    clock = Clock()
    source = SimulatedSource(["Oz"], 100, clock=clock)
    assert samples_after(source, clock, 1) == 0
    source.open()
    source.unplug()
    assert samples_after(source, clock, 1) == 0
    source.plug_in()
    assert samples_after(source, clock, 1) == 100
    assert samples_after(source, clock, 3600) < 1000


def test_it_wears_whatever_a_profile_needs():
    source = SimulatedSource()
    source.offer_channels(["oz", "POO9h", "Ch3"])
    source.open()
    assert source.channels == (*FULL_CAP, "POO9h", "Ch3")
    assert source.read().samples_uv.shape[0] == len(FULL_CAP) + 2


def test_a_roaming_user_picks_one_target_after_another_on_the_offered_screen():
    source, screen = SimulatedSource(["Oz"], roam=True), Rect(-800, 0, 800, 600)
    source.open()
    goals = []
    for event in (RegionOffer(0, {"ssvep/9": [screen]}, "wake"), Click(1, 0, 0)):
        source.see(event)
        goals.append(source.user.goal)
    assert goals[0] != goals[1]
    assert all(screen.holds(*goal.centre) for goal in goals)
