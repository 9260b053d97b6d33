"""Trying it without a headset touches nobody's profile and nobody's pointer."""

import pytest

from neuromouse.storage.demonstration import demonstration_profile
from neuromouse.storage.home import open_store, protections
from neuromouse.storage.profile import calibrations_of, read_settings
from neuromouse.ui.banner import has_banner
from neuromouse.ui.wizard.window import SetupWizard
from tests import caregiver, people
from tests.caregiver import bedside, find_button, press, reach, wait_for, words_on
from tests.live.rig import make_profile
from tests.ui.tray import entry, pass_time

__all__ = ["bedside"]

BANNER = "Demonstration: a simulated person"


def test_it_asks_no_name_and_every_screen_has_the_banner(bedside):
    wizard = bedside.open(SetupWizard)
    press(wizard, "Try it without a headset")
    assert "Has anyone who will see this screen ever had a seizure" in words_on(wizard)
    press(wizard, "No, never")
    press(wizard, "No, or only a little")
    for button in ("Next", "Beacons", "Next", "Connect", "Next"):
        press(wizard, button)
        reach(wizard, BANNER)
        assert not find_button(wizard, "One switch") and not find_button(wizard, "A headset")
    reach(wizard, "These lines are simulated")
    assert "Every electrode has good contact" not in words_on(wizard)
    caregiver.inspect_page(wizard)
    press(wizard, "Next")
    press(wizard, "Start")
    assert BANNER in words_on(wizard.full_screen)
    wizard.full_screen.close()
    wizard.skip_to_the_end()
    press(wizard, "Next")
    assert "That was the demonstration" in words_on(wizard)
    assert not find_button(wizard, "Start NeuroMouse with")


def test_chosen_on_the_headset_page_it_leaves_the_persons_own_profile_alone(bedside):
    caregiver.store_calibrated(people.beacon_recording(), simulated=False)
    wizard = bedside.open(SetupWizard, "Ann")
    caregiver.answer_questions(wizard, name="", seizures="Yes")
    before = (read_settings("Ann"), calibrations_of("Ann"))
    for button in ("Next", "Try it without one", "Connect"):
        press(wizard, button)
    reach(wizard, "Put on the headset")
    assert wizard.setup.name == "Demonstration" and has_banner(wizard)
    assert wizard.setup.settings.photosensitivity == "at_risk", "Ann may be watching"
    press(wizard, "Back")
    assert wizard.setup.name == "Ann" and not has_banner(wizard)
    assert (read_settings("Ann"), calibrations_of("Ann")) == before


def test_a_real_person_of_that_name_keeps_their_profile():
    make_profile("Demonstration", source="lsl:cap")
    assert [demonstration_profile(), demonstration_profile()] == ["Demonstration 2"] * 2


@pytest.mark.parametrize("text", ["Morning check", "Practice", "Pointing test", "Settings"])
def test_a_simulated_person_is_never_resumed_and_never_gets_the_pointer(start, says, text):
    program = start(source="simulated")  # As the first release left it: under the person's name.
    assert program.pointing.profile is None
    wait_for(lambda: program.windows.open.get("headset")).close()
    wait_for(lambda: not program.windows.open)
    program.menu.profiles.actions()[0].trigger()
    says(program, "Demonstration")
    entry(program, text).trigger()
    [window] = program.windows.open.values()
    assert BANNER in words_on(window) and "headset on ann" not in words_on(window)
    window.close()
    wait_for(lambda: not program.windows.open)
    assert program.pointing.running is None and pass_time(program, 100) is None


def test_it_never_takes_the_mouse_or_the_alarm_from_a_real_person(program, start, says):
    name = make_profile(demonstration_profile())
    make_profile("al", source="lsl:cap")
    entry(program, "Set up").trigger()
    wizard = program.windows.open["headset"]
    press(wizard, "Try it without a headset")
    wizard.setup.mark_used()
    wizard.close()
    says(program, "Asleep")
    assert program.pointing.profile == "ann"

    program.pointing.use_profile(name)
    assert pass_time(program, 61).cause == "demonstration"
    program.quit()
    with open_store() as store:
        store.profile(name).mark_used()
        assert protections().dependants() == {store.profile("ann").uid}
    assert start().pointing.profile == "ann"
