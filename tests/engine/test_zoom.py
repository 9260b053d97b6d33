"""Zoom alone, on evidence that is made to order."""

import numpy as np
import pytest
from neuromouse.control.attention import Attention
from neuromouse.control.reaction import Reaction

from neuromouse.control.desktop import Desktop
from neuromouse.control.zoom import Answerer, Zoom
from neuromouse.decoding.commands import CommandSet, Evidence
from neuromouse.events import Rect

SCREEN = Rect(0, 0, 1920, 1080)


def voice_of(confusion):
    count = len(confusion) - 1
    return CommandSet(
        tuple("abcdefgh"[:count]), np.array(confusion), 0.5, 0.5, tuple(range(count + 1))
    )


def zoom_for(command_set):
    at_rest = np.eye(len(command_set.confusion))[-1]
    user = Answerer(command_set, Attention(command_set, 0.5), Reaction(), 0.5, True, at_rest)
    return Zoom(Desktop([SCREEN]).field(12), {}, user), user


def hold(zoom, user, answer, seconds, reaction_s=0.7):
    """Until the offer changes. Says whether it did."""
    before = user.held.argmax()
    for hop in range(int(seconds * 8)):
        shown = answer if hop / 8 >= reaction_s + user.command_set.window_s / 2 else before
        evidence = Evidence(0.0, 0.125, np.eye(len(user.held))[shown] - 1)
        user.attention.update(evidence)
        if zoom.update(evidence):
            return True
    return False


def even(count):
    return 0.8 * np.eye(count + 1) + 0.2 / (count + 1)


def test_rest_is_no_answer():
    zoom, user = zoom_for(voice_of(even(3)))
    assert all(hold(zoom, user, answer, 5) for answer in (0, 2, 1, 0))
    before = zoom.p.copy()
    assert not hold(zoom, user, -1, 120)
    assert np.allclose(zoom.p, before)


def test_a_poor_command_gets_a_smaller_region():
    confusion = even(3)
    confusion[0] = [0.3, 0.1, 0.1, 0.5]
    regions = zoom_for(voice_of(confusion))[0].offer(0).regions
    poor, good, _ = (sum(r.width * r.height for r in rects) for rects in regions.values())
    assert poor < 0.8 * good


@pytest.mark.parametrize("reaction_s", [0.0, 0.7, 2.5])
@pytest.mark.parametrize("commands", [2, 3, 5, 8])
def test_a_wrong_answer_only_costs_time(commands, reaction_s):
    zoom, user = zoom_for(voice_of(even(commands)))
    target = (1501, 207)
    while zoom.found is None:
        assert zoom.answers < 40
        regions = zoom.offer(0).regions
        (label,) = [name for name, rects in regions.items() if any(r.holds(*target) for r in rects)]
        answer = user.command_set.commands.index(label)
        assert hold(zoom, user, (answer + (zoom.answers == 1)) % commands, 10, reaction_s)
    assert np.abs(np.subtract(zoom.found.point, target)).max() <= 6
