"""Which headset a profile is held to."""

from neuromouse.eeg.sources.base import OtherHeadsetError
from neuromouse.live.plan import Request, make_plan, remember
from tests.live.rig import Rig, make_profile


def test_the_first_headset_is_remembered_and_only_a_named_source_chooses_anew():
    name = make_profile(source="lsl:EEG")
    plan = make_plan(name, Request())
    plan.source.identity = "A1@here"
    remember(plan, Request())
    requests = (Request(), Request(source="lsl:EEG", is_restart=True), Request(source="lsl:EEG"))
    held_to = [make_plan(name, request).source.identity for request in requests]
    assert held_to == ["A1@here", "A1@here", ""]


def test_another_headset_pauses_the_mouse_and_says_so():
    def find_another():
        raise OtherHeadsetError("The headset")

    rig = Rig()
    rig.run_until(lambda: rig.loop.engine)
    rig.headset.read = rig.headset.open = find_another
    rig.run_until(lambda: "not the same one" in rig.loop.holds.get("signal_lost", ""))
    assert rig.state == ("paused", "signal_lost")
