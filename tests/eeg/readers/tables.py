"""Small text files in the shapes that headsets' programs write, from samples that tests know."""

from typing import NamedTuple

import numpy as np

from neuromouse.eeg.readers import ReadOptions

MUSE = ("TP9", "AF7", "AF8", "TP10")
EMOTIV = tuple("AF3 F7 F3 FC5 T7 P7 O1 O2 P8 T8 FC6 F4 F8 AF4".split())  # noqa: SIM905
UNICORN = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")
START_S = 1_700_000_000.0
MARKED = 100
"""The sample at which every table with markers has its event."""


class Table(NamedTuple):
    lines: list[str]
    samples_uv: np.ndarray
    channels: tuple[str, ...]
    rate_hz: float
    events: tuple[str, ...] = ()
    options: ReadOptions = ReadOptions()

    def save(self, folder, name="recording.csv"):
        path = folder / name
        path.write_text("\n".join(self.lines) + "\n", encoding="utf-8")
        return path


def eeg(n_channels, n_samples=600, offset_uv=0.0, seed=0):
    return np.random.default_rng(seed).normal(offset_uv, 20, (n_channels, n_samples)).round(2)


def numbered(count):
    return tuple(f"Ch{number + 1}" for number in range(count))


def cells(sample, between=","):
    return between.join(f"{value:.2f}" for value in sample)


def clock(seconds):
    return f"18:{int(seconds // 60):02}:{seconds % 60:06.3f}"


def in_bursts(index, rate_hz, burst=12):
    """The time at which a sample arrives, when the radio delivers a dozen at once."""
    return index // burst * burst / rate_hz + index % burst * 1e-5


def old_openbci(count=8, rate_hz=250, n_samples=600):
    samples = eeg(count, n_samples, offset_uv=-40_000)
    lines = [
        "%OpenBCI Raw EEG Data",
        "%",
        f"%Sample Rate = {rate_hz}.0 Hz",
        "%First Column = SampleIndex",
        "%Other Columns = EEG data in microvolts followed by Accel Data (in G)",
    ]
    lines += (
        f"{i % 256}, {cells(sample, ', ')}, 0.04, 0.42, 0.00, {clock(in_bursts(i, rate_hz))}"
        for i, sample in enumerate(samples.T)
    )
    return Table(lines, samples, numbered(count), rate_hz)


def new_openbci(marker_name="Marker Channel"):
    samples = eeg(8, offset_uv=9000)
    names = ", ".join(f"EXG Channel {number}" for number in range(8))
    lines = [
        "%OpenBCI Raw EXG Data",
        "%Number of channels = 8",
        "%Sample Rate = 250 Hz",
        f"Sample Index, {names}, Accel Channel 0, Other, Digital Channel 0 (D11),"
        f" Analog Channel 0, Timestamp, {marker_name}, Timestamp (Formatted)",
    ]
    lines += (
        f"{i % 256}.0, {cells(sample, ', ')}, 0.04, 192.0, 0.0, 0.0, {START_S + i / 250:.3f},"
        f" {3.0 * (i == MARKED)}, 2023-11-14 {clock(i / 250)}"
        for i, sample in enumerate(samples.T)
    )
    return Table(lines, samples, numbered(8), 250, ("3",))


def sd_card():
    counts = np.random.default_rng(0).integers(-3000, 3000, (8, 600))
    lines = [
        ",".join([f"{i % 256:02X}", *(f"{count & 0xFFFFFF:06X}" for count in sample)])
        + ",0010,FFE0,1F00" * (i % 10 == 0)
        for i, sample in enumerate(counts.T)
    ]
    samples = counts * 4.5e6 / 24 / (2**23 - 1)
    return Table([*lines, "%STOP AT", "0001F3A2"], samples, numbered(8), 250, (), ReadOptions(250))


def brainflow_cyton(package_numbers=range(600)):
    samples = eeg(8, len(package_numbers), offset_uv=-7000)
    lines = [
        "\t".join(
            f"{value:.6f}"
            for value in (
                number % 256, *sample, 0.02, 0.9, 0.3, 192, *[0] * 9,
                START_S + in_bursts(i, 250, burst=120), 2 * (i == MARKED),
            )
        )
        for i, (number, sample) in enumerate(zip(package_numbers, samples.T, strict=True))
    ]  # fmt: skip
    return Table(lines, samples, numbered(8), 250, ("2",), ReadOptions(board="cyton"))


def muse_lsl(n_samples=1536):
    samples = eeg(4, n_samples)
    jitter_s = np.random.default_rng(1).uniform(-0.02, 0.02, n_samples // 12).repeat(12)
    lines = ["timestamps,TP9,AF7,AF8,TP10,Right AUX,Marker0"]
    lines += (
        f"{START_S + i / 256 + jitter_s[i]:.3f},{cells(sample)},-922.85,{int(i == MARKED)}"
        for i, sample in enumerate(samples.T)
    )
    return Table(lines, samples, MUSE, 256, ("1",))


def mind_monitor(rate_hz=256, n_samples=1536):
    samples = eeg(4, n_samples, offset_uv=800)
    names = [f"{kind}_{place}" for kind in ("Delta", "RAW") for place in MUSE]
    lines = [f"TimeStamp,{','.join(names)},AUX_RIGHT,Gyro_X,HeadBandOn,HSI_TP9,Battery,Elements"]
    for i, sample in enumerate(samples.T):
        stamp = f"2023-11-14 {clock(in_bursts(i, rate_hz, 12 if rate_hz > 10 else 1))}"
        if i == MARKED:
            lines.append(f"{stamp}{',' * 14}/muse/elements/blink")
        lines.append(f"{stamp},0.5,-0.2,0.3,0.4,{cells(sample)},811.2,1.5,1,1.0,85.0")
    return Table(lines, samples, MUSE, rate_hz, ("/muse/elements/blink",))


def emotiv_pro():
    samples = eeg(14, offset_uv=4200)
    names = ",".join(f"EEG.{name}" for name in EMOTIV)
    lines = [
        "title:Left hand, start timestamp:1700000000.0, headset type:EPOCX, channels:23,"
        " sampling rate:eeg_128;mot_32;pow_8, samples:600, version:2.1",
        f"Timestamp,EEG.Counter,EEG.Interpolated,{names},EEG.RawCq,EEG.Battery,MarkerIndex,"
        "MarkerType,MarkerValueInt,EEG.MarkerHardware,CQ.AF3,POW.AF3.Theta",
    ]
    lines += (
        f"{START_S + i / 128:.6f},{i % 128},0,{cells(sample)},480,4,"
        f"{'1,1,22' if i == MARKED else ',,'},0,4,{'' if i % 16 else 3.25}"
        for i, sample in enumerate(samples.T)
    )
    return Table(lines, samples, EMOTIV, 128, ("22",))


def emotiv_testbench():
    samples = eeg(14, offset_uv=4200)
    lines = [
        "title:Left hand, recorded:14.11.23 18.00.00, sampling:128, subject:, labels:COUNTER"
        f" INTERPOLATED {' '.join(EMOTIV)} RAW_CQ GYROX GYROY MARKER SYNC, chan:21, units:emotiv"
    ]
    lines += (
        f"{i % 128},0,{cells(sample)},480,1700,1650,{5 * (i == MARKED)},0"
        for i, sample in enumerate(samples.T)
    )
    return Table(lines, samples, EMOTIV, 128, ("5",))


def emotiv_values_and_qualities():
    samples = eeg(14, n_samples=1200)
    names = ",".join(f"{name} Value,{name} Quality" for name in EMOTIV)
    lines = [f"Timestamp,{names},X Value,Y Value,Z Value"]
    lines += (
        f"2023-11-14 {clock(in_bursts(i, 128, 4))},{cells(sample, ',8,')},8,22,24,?"
        for i, sample in enumerate(samples.T)
    )
    return Table(lines, samples, EMOTIV, 128)


def unicorn(named=True):
    samples = eeg(8)
    motion = [f"{kind} {axis}" for kind in ("Accelerometer", "Gyroscope") for axis in "XYZ"]
    names = [*(f"EEG {number}" for number in range(1, 9)), *motion]
    lines = [",".join([*names, "Battery Level", "Counter", "Validation Indicator"])] * named
    lines += (
        f"{cells(sample)},0.03,0.87,-0.46,0.64,1.37,0.39,66.67,{308_202 + i},1"
        for i, sample in enumerate(samples.T)
    )
    return Table(lines, samples, UNICORN, 250)


def plain():
    samples = eeg(3)
    lines = ["Time (s),O1 (µV),Oz (µV),O2 (µV),Label"]
    lines += (
        f"{i / 200:.3f},{cells(sample)},{'détente' * (MARKED <= i < 400)}"
        for i, sample in enumerate(samples.T)
    )
    return Table(lines, samples, ("O1", "Oz", "O2"), 200, ("détente",))


FAMILIES = {
    "openbci-v3-cyton": old_openbci,
    "openbci-v3-daisy": lambda: old_openbci(16, 125),
    "openbci-v3-ganglion": lambda: old_openbci(4, 200),
    "openbci-v5": lambda: new_openbci(marker_name="Other"),
    "openbci-v6": new_openbci,
    "openbci-sd-card": sd_card,
    "brainflow": brainflow_cyton,
    "muse-lsl": muse_lsl,
    "mind-monitor": mind_monitor,
    "emotiv-pro": emotiv_pro,
    "emotiv-testbench": emotiv_testbench,
    "emotiv-qualities": emotiv_values_and_qualities,
    "unicorn": unicorn,
    "unicorn-unnamed": lambda: unicorn(named=False),
    "plain": plain,
}
