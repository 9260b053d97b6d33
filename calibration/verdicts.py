"""From held-out figures to a verdict."""

from __future__ import annotations

from calibration.validation import Validation

# Stricter than the usual 0.05: folds share training trials, which makes the test a little
# generous, and a decoder that only guesses must never be given someone's desktop.
SIGNIFICANCE = 0.005
GOOD_KAPPA = 0.55
"""The share of the way from chance to perfect at which control is good."""


def verdict_of(validation: Validation) -> str:
    if validation.p_value > SIGNIFICANCE:
        return "chance"
    kappa = (validation.accuracy - validation.chance) / (1 - validation.chance)
    return "good" if kappa >= GOOD_KAPPA else "weak"
