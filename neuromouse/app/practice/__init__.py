"""Practice: the papers' tasks, played with live EEG, until a decoder is fit for the desktop."""

from neuromouse.app.practice.judging import PracticeOutcome
from neuromouse.app.practice.keeping import Plan, plan_practice, save_practice
from neuromouse.app.practice.run import Practice
from neuromouse.app.practice.stages import Stage, ladder
from neuromouse.app.practice.starting import STARTING_KINDS

__all__ = [
    "STARTING_KINDS",
    "Plan",
    "Practice",
    "PracticeOutcome",
    "Stage",
    "ladder",
    "plan_practice",
    "save_practice",
]
