"""Turn public data sets, as their authors give them out, into folders for `neuromouse benchmark`.

python -m docs.make_benchmark_data coded|phased|free SOURCE FOLDER

docs/developers/benchmark.md says where each SOURCE comes from. Nothing is downloaded here.
"""

import argparse
import io
import zipfile
from pathlib import Path

import numpy as np

from neuromouse.eeg.recording import Recording, Trial
from neuromouse.eeg.writing import write_recording

THIELEN_CHANNELS = ("Fpz", "T7", "O1", "POz", "Oz", "Iz", "O2", "T8")
NAKANISHI_CHANNELS = ("PO7", "PO3", "POz", "PO4", "PO8", "O1", "Oz", "O2")
NAKANISHI_HZ = (9.25, 11.25, 13.25, 9.75, 11.75, 13.75, 10.25, 12.25, 14.25, 10.75, 12.75, 14.75)
NAKANISHI_ONSET = 38
KALUNGA_LABELS = {1: "rest", 2: "ssvep/13", 3: "ssvep/21", 4: "ssvep/17"}


def end_to_end(trials_uv, labels, channels, rate_hz):
    """From (trials, channels, samples). Each loses its mean, to make the joins smaller."""
    length_s = trials_uv.shape[2] / rate_hz
    trials = tuple(Trial(i * length_s, length_s, label) for i, label in enumerate(labels))
    centred_uv = trials_uv - trials_uv.mean(axis=2, keepdims=True)
    return Recording(np.hstack(centred_uv).astype(float), channels, rate_hz, trials)


def coded(wheel):
    """The first 40 trials calibrate, cut to two cycles of the code. The other 60 test."""
    with zipfile.ZipFile(wheel) as archive:
        for person in (1, 2, 3):
            member = archive.read(f"pyntbci/data/thielen2021_sub-0{person}.npz")
            data = np.load(io.BytesIO(member))
            rate_hz, trials_uv, codes = float(data["fs"]), 1e6 * data["X"], data["V"]
            frames = codes[:, :: round(rate_hz / 60)]
            labels = ["cvep/60/" + "".join(map(str, frames[code])) for code in data["y"]]
            first = trials_uv[:40, :, : 2 * codes.shape[1]]
            yield f"c{person}_cal", end_to_end(first, labels[:40], THIELEN_CHANNELS, rate_hz)
            yield (
                f"c{person}_r1",
                end_to_end(trials_uv[40:], labels[40:], THIELEN_CHANNELS, rate_hz),
            )


def phased(folder):
    """Three blocks of 12 trials calibrate, and the next two test. Each block is shuffled."""
    from scipy.io import loadmat

    labels = [f"ssvep/{hz}/{90 * (i // 3)}" for i, hz in enumerate(NAKANISHI_HZ)]
    for person in (1, 3, 5, 7, 9):
        eeg = loadmat(folder / f"s{person}.mat")["eeg"]  # (beacons, channels, samples, blocks)
        eeg = eeg[:, :, NAKANISHI_ONSET : NAKANISHI_ONSET + 4 * 256]
        random = np.random.default_rng(person)
        for part, blocks in (("cal", range(3)), ("r1", range(3, 5))):
            order = [(i, block) for block in blocks for i in random.permutation(len(labels))]
            trials_uv = np.array([eeg[i, :, :, block] for i, block in order])
            cued = [labels[i] for i, _ in order]
            yield f"p{person:02}_{part}", end_to_end(trials_uv, cued, NAKANISHI_CHANNELS, 256.0)


def free(folder):
    """Each person's last two runs. The source states no unit, and 1000 gives plausible µV."""
    import mne

    for person in range(1, 12, 2):
        paths = sorted((folder / f"subject{person:02}").glob("*_raw.fif"))
        if not paths:
            raise FileNotFoundError(f"{folder} has no recordings in subject{person:02}")
        for run, path in enumerate(paths[-2:], 1):
            raw = mne.io.read_raw_fif(path, verbose="error").pick("eeg")
            events = mne.read_events(str(path).replace("_raw.fif", "-eve.fif"))
            rate_hz = raw.info["sfreq"]
            trials = tuple(Trial(at / rate_hz, 5.0, KALUNGA_LABELS[code]) for at, _, code in events)
            recording = Recording(1000 * raw.get_data(), tuple(raw.ch_names), rate_hz, trials)
            yield f"s{person:02}_r{run}", recording


def main(arguments=None):
    readers = {reader.__name__: reader for reader in (coded, phased, free)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("kind", choices=readers)
    parser.add_argument("source", type=Path)
    parser.add_argument("folder", type=Path)
    given = parser.parse_args(arguments)
    try:
        given.folder.mkdir(parents=True, exist_ok=True)
        for name, recording in readers[given.kind](given.source):
            write_recording(recording, given.folder / f"{name}.bdf")
    except (OSError, KeyError, zipfile.BadZipFile) as error:
        parser.exit(1, f"{error}. See “Getting the data” in docs/developers/benchmark.md.\n")


if __name__ == "__main__":
    main()
