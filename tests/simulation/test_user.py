import numpy as np
import pytest

from neuromouse.events import Choice, Chosen, Click, DirectionOffer, Key, Rect, RegionOffer, State
from neuromouse.simulation.answers import RESTING, answer_directions, answer_regions
from neuromouse.simulation.user import SCREEN, WAKE, SimulatedUser

LEFT, RIGHT = Rect(0, 0, 960, 1080), Rect(960, 0, 960, 1080)
ZOOM = RegionOffer(0, {"a": [LEFT], "b": [RIGHT]}, choices=(Choice("menu", "b", RIGHT),))
PALETTE = RegionOffer(
    0,
    {},
    "palette",
    (Choice("double", "a", LEFT), Choice("keyboard", "b", LEFT), Choice("close", "c", LEFT)),
)
KEYBOARD = RegionOffer(
    0, {}, "keyboard", (Choice("h", "a", LEFT), Choice("i", None, LEFT), Choice("close", "c", LEFT))
)
STEER = DirectionOffer(0, {"east": (1, 0), "north": (0, -1)}, "click")
TARGET = Rect(100, 100, 40, 40)


class Telltale:
    """A person whose samples spell out which label they hold."""

    channels, rate_hz = ("Oz",), 100.0
    label = "rest"

    def intend(self, label, effort=1.0):
        self.label = label

    def generate(self, count):
        return np.full((1, count), ord(self.label[0]))


def held_over(user, seconds):
    return "".join(chr(code) for _ in range(seconds * 10) for code in user.generate(10)[0])


@pytest.mark.parametrize(
    ("offer", "goal", "label"),
    [
        (ZOOM, TARGET, "a"),
        (ZOOM, "double", "b"),
        (ZOOM, Rect(5000, 0, 10, 10), "rest"),
        (PALETTE, "double", "a"),
        (PALETTE, "h", "b"),
        (PALETTE, TARGET, "c"),
        (KEYBOARD, "h", "a"),
        (KEYBOARD, "i", "rest"),
        (KEYBOARD, "sleep", "c"),
        (RegionOffer(0, {"b": [SCREEN]}, "wake"), "double", "b"),
        (RegionOffer(0, {}, "wake"), WAKE, "rest"),
    ],
)
def test_the_answer_leads_towards_the_goal(offer, goal, label):
    assert answer_regions(offer, goal) == {label: 1}


def test_steering_pushes_then_lets_go_then_selects():
    def answer(pointer, expected, goal=TARGET):
        return answer_directions(STEER, goal, pointer, expected, SCREEN)

    assert answer((0, 130), (0, 130)) == {"east": 1}
    assert answer((60, 120), (120, 120)) == RESTING
    assert answer((120, 120), (120, 120)) == {"click": 1}
    assert answer((500, 120), (500, 120)) == RESTING
    assert answer((500, 500), (500, 500), "double") == {"north": 1}
    assert answer((500, 0), (500, 0), "double") == {"click": 1}


def test_a_velocity_decoder_is_pushed_straight_at_the_target():
    offer = DirectionOffer(0, {"move/right": (1, 0), "move/down": (0, 1), "move/up": (0, -1)}, None)
    start = (120 - 300, 120 - 400)
    answer = answer_directions(offer, TARGET, start, start, SCREEN)
    assert answer == pytest.approx({"move/right": 0.6, "move/down": 0.8})


def test_the_old_answer_lingers_for_a_reaction_time():
    user = SimulatedUser(Telltale(), reaction_s=1.0, slip_share=0)
    user.want(TARGET)
    user.see(ZOOM)
    assert 70 <= held_over(user, 2).index("a") <= 130
    user.see(RegionOffer(2, {"a": [RIGHT], "b": [LEFT]}))
    held = held_over(user, 2)
    assert held[0] == "a"
    assert 70 <= held.index("b") <= 130


def test_slips_come_at_about_the_stated_rate():
    user, wrong = SimulatedUser(Telltale(), reaction_s=0.1, slip_share=0.4), 0
    user.want(TARGET)
    for width in range(500, 800):
        user.see(RegionOffer(0, {"a": [Rect(0, 0, width, 1080)], "b": [RIGHT]}))
        wrong += held_over(user, 1)[-1] == "b"
    assert 40 < wrong < 80  # half of the random picks are right by luck


def test_goals_are_ticked_off_and_a_wrong_key_is_deleted():
    user = SimulatedUser(Telltale())
    user.want(WAKE, "double", TARGET, "h")
    goals = []
    for event in (
        State(0, "awake", "woken"),
        Chosen(0, "menu"),
        Chosen(0, "double"),
        Click(0, 0, 0),
        Key(0, "j"),
        Key(0, "backspace"),
        Key(0, "h"),
    ):
        user.see(event)
        goals.append(user.goal)
    assert goals == ["double", "double", TARGET, "h", "backspace", "h", None]


def test_a_switch_is_pressed_once_for_its_region_and_not_for_others():
    user = SimulatedUser(Telltale(), slip_share=0)
    user.want(TARGET)
    presses = []
    for region in (RIGHT, LEFT, RIGHT):
        user.see(RegionOffer(0, {"switch": [region]}))
        presses.append(sum(user.generate(10).size and user.take_switch_press() for _ in range(25)))
    assert presses == [0, 1, 0]
