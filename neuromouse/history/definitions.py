"""How each figure of the history is worked out, in the reader's words."""

from __future__ import annotations

from calibration.pointing_test import GRID_SIDE, PATIENCE, RING_TARGETS, TIMEOUT_S
from neuromouse.history import trends
from neuromouse.history.document import Section, Table
from neuromouse.history.evidence import DOUBTFUL_SHARE
from neuromouse.history.findings import LEAST_ELECTRODE_FALL, SIGNIFICANCE

_DEFINITIONS = {
    "Seconds a click": (
        "In the pointing test: all of its time, over the targets hit. A target is given up after "
        f"{PATIENCE:g} times the person's forecast or slowest hit, and {TIMEOUT_S:.0f} s at "
        "least. A test with no hit is drawn at its whole length. In daily use: the mean length of "
        "a finished Zoom, which leaves out choosing Point and every Zoom that was given up. The "
        "summary gives the slower of the two, and uses no test that is over 30 days old or of "
        "another method."
    ),
    "Wrong clicks": (
        "The share of the pointing test's clicks that fell outside their target (Wilson's "
        "interval). Daily use cannot tell."
    ),
    "Seconds an answer, wrong answers": (
        "For someone who spends most of their time awake in Talk. All the time of the questions "
        "with known answers, over the right answers; and the share of them answered wrongly. "
        "Real questions are not timed."
    ),
    "Characters a minute": (
        "Characters typed, less those erased, over all the time for which the keyboard or Talk's "
        "spelling was open. A suggestion counts in full, and in Talk a text counts when it is "
        "said. The text is never kept, and private typing is not even counted."
    ),
    "Hours of use": "Time awake, for each day on which NeuroMouse ran with the headset.",
    "Without a usable mouse": (
        "Time in which something stood in the person's way, as the alarm judges it, for each such "
        "day. The caregiver's Pause and the person's own rest from flicker are left out. Time with "
        "NeuroMouse closed, or before the headset has connected, is not seen."
    ),
    "Measured, estimated, simulated": (
        "Measured figures come from cued trials, where the target is known. Estimated ones come "
        "from daily use, where a wrong click counts like a right one. Simulated records are of the "
        "simulated person, a test board or a played file. The three are never pooled."
    ),
    "Calibration accuracy, morning check accuracy": (
        "The share of EEG windows decoded rightly in trials that the decoder was not fitted on, "
        "averaged over the commands, and rest if it was recorded. Chance is one over their "
        "number. The interval and the p-value take the whole trial as their unit. A "
        "morning check's figure is the one that the caregiver saw. Each calibration is a point of "
        "its own, and runs with different calibrations are never pooled."
    ),
    "Calibration r": (
        "For watching a cursor: the correlation of decoded with watched velocity, held out. Its "
        "chance line is the r that the same method rarely exceeds when the cursor is shifted in "
        "time."
    ),
    "Hits, time to target": (
        "The share of cued trials that reached or selected their target (Wilson's interval), and "
        "the mean time of those trials (Student's interval). A wrong trial selected something "
        "else; a missed one selected nothing in time. Practice that was put down to muscle or "
        "the eyes is in no trend."
    ),
    "Bit rate in practice": (
        "Wolpaw's bits a trial, from the hit rate and its chance level, over the mean time of a "
        "trial. The rests between trials are not counted."
    ),
    "Grid bit rate": (
        f"log₂({GRID_SIDE**2 - 1}) × (right − wrong clicks) ÷ seconds, on a {GRID_SIDE} × "
        f"{GRID_SIDE} grid. Random clicks score 0."
    ),
    "Fitts throughput": (
        f"log₂(distance ÷ effective width + 1) ÷ seconds a click, averaged over two rings of "
        f"{RING_TARGETS} targets. The effective width is 4.133 standard deviations of the clicks "
        "along the move. A timeout, or a click half the distance or more from its target, "
        "adds its time and no bits. Both intervals of the test are wide when clicks are few."
    ),
    "Bit rate of Zoom": (
        "In daily use: the bits by which finished Zooms narrowed down the screen, over the seconds "
        "that they took. It cannot see mistakes, so it is higher than a measured rate."
    ),
    "Clicks an hour, actions cancelled": (
        "Clicks and drags for each hour awake (Poisson interval), which also depends on what the "
        "person is doing; and cancellations as a share of those and clicks. Typing is not counted."
    ),
    "Time with a usable signal": (
        "Time awake, as a share of that and the time paused for muscle or a bad electrode. Pauses "
        "that someone chose, and a headset that is off, do not count."
    ),
    "Signal quality": (
        "The share of the time for which an electrode was neither noisy, flat nor railed. Time "
        "with no good electrode at all is left out, as the headset is then usually not worn."
    ),
    "Weeks and months": (
        "A long trend is pooled by week or month. Its interval is then the wider of the pooled one "
        "and the one from the differences between days."
    ),
    "A fall or a rise": (
        "A fall: the days since some day are lower than the 6 or 14 days of use before it, by at "
        f"least {trends.LEAST_CHANGE:.0%} of the lead over chance "
        f"({trends.LEAST_CHANGE_IN_CLICKS:.0%} for clicks an hour and characters a minute), and "
        "the last days still are. Seconds are compared as speeds. "
        f"The t-test takes days as its unit, and needs p < {SIGNIFICANCE:g} after allowing "
        "for every starting day tried. A rise compares the first days with the last. An electrode "
        f"fell with it if its signal quality dropped by {LEAST_ELECTRODE_FALL * 100:.0f} "
        "points over the same days. That is a lead to follow, and no proof of cause."
    ),
    "r², cross-talk": (
        "The share of the variance, over trials, that the cue explains: 0 is no control. In the "
        "spectra it is of EEG power, and the grey band spans all electrodes. In cross-talk it is "
        "of each control signal, against each axis's targets."
    ),
    "Shares of eye and muscle": (
        "Eyes: how much of the decoder's output the electrodes by the eyes predict. Muscle: how "
        "well a rival decoder does on 40–64 Hz alone, as a share of the real one's lead over "
        "chance; in practice, how much of the output that band predicts. The summary warns of a "
        f"share of {DOUBTFUL_SHARE:.0%} or more in a calibration in use."
    ),
    "Scalp maps, sLORETA": (
        "Maps are seen from above, nose at the top. Maps by lag show each electrode's covariance "
        "with the cursor's velocity. With 19 or more electrodes, sLORETA on MNE's four-layer "
        "spherical head estimates where that comes from."
    ),
}


def definitions() -> Section:
    table = Table({"Figure": 0.22, "Definition": 0.78}, list(_DEFINITIONS.items()))
    return Section("How each figure is defined", [table])
