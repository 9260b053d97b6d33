"""Where to put movable electrodes for each method."""

from __future__ import annotations

from neuromouse.eeg.electrodes import UNUSED

# The most useful place comes first, so that any number of electrodes takes the start of a list.
_PLACES = {
    "beacons": "Oz O1 O2 POz PO3 PO4 PO7 PO8 Pz C3 C4 Cz Fp1 Fp2 P3 P4",
    "rhythms": "C3 C4 Cz FCz CP3 CP4 FC3 FC4 C5 C6 C1 C2 CPz Oz Fp1 Fp2",
    "observation": "C3 C4 CP1 CP2 Cz Pz Fp1 Fp2 P3 P4 FC1 FC2 CP5 CP6 F7 F8",
}
_FURTHER_PLACES = (
    "C3 C4 Cz CP3 CP4 FC3 FC4 Oz O1 O2 POz Pz F7 F8 C1 C2 C5 C6 CPz FCz CP1 CP2 FC1 FC2 CP5 CP6"
    " FC5 FC6 P3 P4 PO3 PO4 PO7 PO8 Fz F3 F4 T7 T8 P7 P8 P1 P2 P5 P6 F1 F2 F5 F6 FT7 FT8 TP7 TP8"
    " AF3 AF4 AF7 AF8 AFz Fpz Iz P9 P10"
)
LAYOUTS = {
    method: tuple(dict.fromkeys(f"{places} {_FURTHER_PLACES}".split()))
    for method, places in _PLACES.items()
}


def ready_layout(method: str, n_channels: int) -> tuple[str, ...]:
    """A name for each of the board's inputs, in order."""
    places = LAYOUTS[method][:n_channels]
    return places + (UNUSED,) * (n_channels - len(places))
