"""Write small binary recordings, byte by byte where no library writes the format."""

import struct

import numpy as np
from edfio import Bdf, BdfSignal, Edf, EdfAnnotation, EdfSignal
from scipy.io import savemat

from tests.eeg.readers.tables import eeg

RATE_HZ = 128
CHANNELS = ("C3", "Cz", "C4")
SAMPLES_UV = eeg(3, 4 * RATE_HZ).round(1)
ONSET_S = 1.5
"""Every file here has these samples, and one event at this time."""


def signal(label, values=SAMPLES_UV[0], unit="uV", rate_hz=RATE_HZ, kind=EdfSignal, **ranges):
    return kind(np.asarray(values, float), rate_hz, label=label, physical_dimension=unit, **ranges)


def write_edf(path, signals=None, events=((ONSET_S, 2.0, "rest"),)):
    is_bdf = path.suffix.lower() == ".bdf"
    kind = BdfSignal if is_bdf else EdfSignal
    signals = signals or [
        signal(*pair, kind=kind) for pair in zip(CHANNELS, SAMPLES_UV, strict=True)
    ]
    annotations = [EdfAnnotation(*event) for event in events] or None
    (Bdf if is_bdf else Edf)(signals, annotations=annotations).write(path)
    return path


def patch(path, position, new):
    held = path.read_bytes()
    path.write_bytes(held[:position] + new + held[position + len(new) :])
    return path


def write_gdf(path, version="1.25", unit="uV", tags=b"", has_table=True):
    count, per_unit = len(CHANNELS), {"uV": 1, "mV": 1e-3}[unit]
    fixed = bytearray(256)
    fixed[:8] = f"GDF {version}".encode()
    is_first = version < "2"
    struct.pack_into(
        "<q", fixed, 184, 256 * (count + 1) if is_first else count + 1 + len(tags) // 256
    )
    struct.pack_into("<qIII", fixed, 236, SAMPLES_UV.shape[1], 1, RATE_HZ, count)
    if version > "2.20":
        struct.pack_into("<d", fixed, 244, 1 / RATE_HZ)

    def each(form, value):
        return struct.pack(f"<{form}", value) * count

    digital = "q" if is_first else "d"
    code = {"uV": 4275, "mV": 4274}[unit]
    described = b"".join([
        *(name.encode().ljust(16) for name in CHANNELS), bytes(80 * count),
        each("8s", unit.encode()) if is_first else bytes(6 * count) + each("H", code),
        each("d", -1000 * per_unit), each("d", 1000 * per_unit),
        each(digital, -10_000), each(digital, 10_000),
        bytes(80 * count), each("I", 1), each("I", 3), bytes(32 * count),
    ])  # fmt: skip
    table = b"\1" + (
        RATE_HZ.to_bytes(3, "little") + struct.pack("<I", 1)
        if is_first
        else (1).to_bytes(3, "little") + struct.pack("<f", RATE_HZ)
    )
    table += struct.pack("<IH", int(ONSET_S * RATE_HZ) + 1, 769)
    path.write_bytes(
        fixed
        + described
        + tags
        + (SAMPLES_UV.T * 10).round().astype("<i2").tobytes()
        + table * has_table
    )
    return path


def write_brainvision(path):
    samples, markers = path.with_suffix(".eeg"), path.with_suffix(".vmrk")
    values = np.vstack([SAMPLES_UV, SAMPLES_UV[: int(path.suffix == ".ahdr")]])
    samples.write_bytes((values.T * 10).round().astype("<i2").tobytes())
    markers.write_text(
        "Brain Vision Data Exchange Marker File, Version 1.0\n[Common Infos]\n"
        f"[Marker Infos]\nMk1=Stimulus,S  1,{int(ONSET_S * RATE_HZ) + 1},1,0\n"
    )
    path.write_text(
        "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nCodepage=UTF-8\n"
        f"DataFile={samples.name}\nMarkerFile={markers.name}\nDataFormat=BINARY\n"
        f"DataOrientation=MULTIPLEXED\nNumberOfChannels=3\nDataPoints={SAMPLES_UV.shape[1]}\n"
        f"SamplingInterval={1e6 / RATE_HZ}\n[Binary Infos]\nBinaryFormat=INT_16\n[Channel Infos]\n"
        + "".join(f"Ch{n}={name},,0.1,µV\n" for n, name in enumerate(CHANNELS, 1)),
        encoding="utf-8",
    )
    return path


def write_eeglab(path, beside=False, **changes):
    samples = SAMPLES_UV.astype("<f4")
    if beside:
        path.with_suffix(".fdt").write_bytes(samples.T.tobytes())
    fields = {
        "data": path.with_suffix(".fdt").name if beside else samples,
        "nbchan": 3.0, "pnts": float(samples.shape[1]), "trials": 1.0, "srate": float(RATE_HZ),
        "chanlocs": np.array([(name,) for name in CHANNELS], [("labels", object)]),
        "event": np.array([("left", ONSET_S * RATE_HZ + 1)], [("type", "O"), ("latency", "f8")]),
    }  # fmt: skip
    with path.open("wb") as file:
        savemat(file, fields | changes, do_compression=True)
    return path


def write_fif(path, as_epochs=False):
    import mne

    info = mne.create_info([*CHANNELS, "MEG 001"], RATE_HZ, ["eeg"] * 3 + ["mag"])
    values = np.vstack([SAMPLES_UV, SAMPLES_UV[:1]]) * 1e-6
    raw = mne.io.RawArray(values, info, first_samp=1000, verbose="error")
    raw.set_annotations(mne.Annotations([ONSET_S], [2.0], ["rest"]))
    if as_epochs:
        events = np.array([[1064, 0, 1], [1320, 0, 2]])
        raw = mne.Epochs(
            raw, events, {"left": 1, "right": 2}, -0.5, 1.5 - 1 / RATE_HZ, None, verbose="error"
        )
    raw.save(path, verbose="error")
    return path


def write_bci2000(path, gain="0.1", offset=50):
    parameters = (
        "[ State Vector Definition ]\r\nRunning 1 0 0 0\r\nTargetCode 8 0 0 3\r\n"
        f"[ Parameter Definition ]\r\nSource int SamplingRate= {RATE_HZ}Hz 256 1 % // a second\r\n"
        f"Source list ChannelNames= 3 {' '.join(CHANNELS)} % % % // names\r\n"
        f"Source floatlist SourceChOffset= 3 {offset} {offset} {offset} 0 % % // in counts\r\n"
        f"Source floatlist SourceChGain= {{ a b c }} {gain} {gain} {gain} 1 % %\r\n\r\n"
    )
    first = "BCI2000V= 1.1 HeaderLen= {:6} SourceCh= 3 StatevectorLen= 2 DataFormat= int16\r\n"
    header = first.format(len(first.format(0) + parameters)) + parameters
    cues = np.zeros(SAMPLES_UV.shape[1], int)
    cues[int(ONSET_S * RATE_HZ) :][: 2 * RATE_HZ] = 40
    frames = np.vstack([(SAMPLES_UV * 10).round() + offset, cues << 3 | 1])
    path.write_bytes(header.encode() + frames.T.astype("<i2").tobytes())
    return path


def xdf_chunk(tag, content):
    return b"\4" + struct.pack("<IH", len(content) + 2, tag) + content


def xdf_stream(
    number, kind, stamps_s, samples, rate_hz=0, labels=(), unit="microvolts", offsets=()
):
    """`offsets` are pairs of the stream's time and what to add to reach the recorder's."""
    is_text = isinstance(samples[0], str)
    described = "".join(f"<channel><label>{x}</label><unit>{unit}</unit></channel>" for x in labels)
    header = (
        f"<info><name>{kind} stream</name><type>{kind}</type>"
        f"<channel_count>{1 if is_text else len(samples[0])}</channel_count>"
        f"<nominal_srate>{rate_hz}</nominal_srate>"
        f"<channel_format>{'string' if is_text else 'float32'}</channel_format>"
        f"<desc><channels>{described}</channels></desc></info>"
    )
    own = struct.pack("<I", number)
    packed = [
        b"\x08"
        + struct.pack("<d", stamp_s)
        + (bytes([1, len(sample)]) + sample.encode() if is_text else sample.astype("<f4").tobytes())
        for stamp_s, sample in zip(stamps_s, samples, strict=True)
    ]
    parts = (packed[first : first + 64] for first in range(0, len(packed), 64))
    return b"".join([
        xdf_chunk(2, own + header.encode()),
        *(xdf_chunk(4, own + struct.pack("<dd", *pair)) for pair in offsets),
        *(xdf_chunk(3, own + bytes([1, len(part)]) + b"".join(part)) for part in parts),
    ])  # fmt: skip


def write_xdf(path, *streams):
    stamps_s = 100 + np.arange(SAMPLES_UV.shape[1]) / RATE_HZ
    streams = streams or (
        xdf_stream(1, "Markers", [100 + ONSET_S], ["left"]),
        xdf_stream(2, "EEG", stamps_s, SAMPLES_UV.T, RATE_HZ, CHANNELS),
    )
    path.write_bytes(
        b"XDF:" + xdf_chunk(1, b"<info><version>1.0</version></info>") + b"".join(streams)
    )
    return path


WRITERS = {
    "a.edf": (write_edf, "rest"),
    "a.bdf": (write_edf, "rest"),
    "one.gdf": (write_gdf, "769"),
    "millivolts.gdf": (lambda path: write_gdf(path, unit="mV"), "769"),
    "two.gdf": (lambda path: write_gdf(path, version="2.20", unit="mV"), "769"),
    "tagged.gdf": (
        lambda path: write_gdf(path, "2.51", tags=b"\3\4\0\0maker".ljust(256, b"\0")),
        "769",
    ),
    "v_amp.ahdr": (write_brainvision, "Stimulus/S  1"),
    "a.vhdr": (write_brainvision, "Stimulus/S  1"),
    "inside.set": (write_eeglab, "left"),
    "beside.set": (lambda path: write_eeglab(path, beside=True), "left"),
    "a_raw.fif": (write_fif, "rest"),
    "a_raw.fif.gz": (write_fif, "rest"),
    "a.dat": (write_bci2000, "40"),
    "a.xdf": (write_xdf, "left"),
}
"""A file name, what writes it, and the label of its event."""
