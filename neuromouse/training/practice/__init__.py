"""Practice: the papers' tasks, played with live EEG, until a decoder is fit for the desktop."""

from neuromouse.training.practice.judging import PracticeOutcome
from neuromouse.training.practice.keeping import save_practice
from neuromouse.training.practice.planning import Lesson, plan_practice
from neuromouse.training.practice.run import Practice
from neuromouse.training.practice.stages import Stage, fresh_starts, ladder

__all__ = [
    "Lesson",
    "Practice",
    "PracticeOutcome",
    "Stage",
    "fresh_starts",
    "ladder",
    "plan_practice",
    "save_practice",
]
