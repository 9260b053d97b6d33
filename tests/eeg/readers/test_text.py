import zipfile

import numpy as np
import pytest

from neuromouse.eeg.readers import ReadOptions, read_recording
from tests.eeg.readers import tables
from tests.eeg.readers.checks import assert_matches, notes, refusal
from tests.eeg.readers.tables import FAMILIES, MARKED, cells, eeg


def save(folder, lines):
    return tables.Table(lines, None, (), 0).save(folder)


@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_gives_its_eeg_rate_and_events(tmp_path, family):
    table = FAMILIES[family]()
    recording = read_recording(table.save(tmp_path), table.options)
    assert_matches(recording, table)
    assert all(trial.onset_s == MARKED / table.rate_hz for trial in recording.trials)
    assert "Warning" not in notes(recording) and "left out" not in notes(recording)


def test_old_openbci_rows_may_be_cut_short_or_all_zero(tmp_path):
    table = tables.old_openbci()
    zeros = "0" + ", 0.00" * 11 + ", 18:00:00.000"
    lines = [*table.lines[:5], zeros, *table.lines[5:300], "44, -3388.09, 0.0", *table.lines[300:]]
    recording = read_recording(save(tmp_path, [*lines, "88, -40012.5"]))
    np.testing.assert_allclose(recording.samples_uv, table.samples_uv[:, [0, *range(600)]])
    for expected in ("zeros were filled in", "cut short were left out: 1", "line 302", "cut off"):
        assert expected in notes(recording)


def test_old_openbci_in_a_locale_with_decimal_commas(tmp_path):
    table = tables.old_openbci()
    lines = [line.replace(".", ",") for line in table.lines]
    assert_matches(read_recording(save(tmp_path, lines)), table)


def test_rate_overrides_a_stated_one_that_the_clock_belies(tmp_path):
    table = tables.old_openbci(16, 125)
    path = save(tmp_path, [line.replace("125.0 Hz", "250.0 Hz") for line in table.lines])
    assert "its times give 12" in notes(read_recording(path))
    assert_matches(read_recording(path, ReadOptions(rate_hz=125)), table)


@pytest.mark.parametrize("family", ["brainflow", "openbci-sd-card"])
def test_a_file_without_a_rate_asks_and_either_flag_settles_it(tmp_path, family):
    table = FAMILIES[family]()
    path = table.save(tmp_path)
    assert "--rate" in refusal(path) and "--board" in refusal(path)
    for options in (ReadOptions(rate_hz=250), ReadOptions(board="CYTON_BOARD")):
        assert_matches(read_recording(path, options), table)


def test_a_brainflow_file_names_the_boards_that_fit_it(tmp_path):
    path = tables.brainflow_cyton().save(tmp_path)
    assert "one of cyton, cyton-wifi" in refusal(path, board="muse-2")


def test_a_brainflow_file_tells_of_lost_packages(tmp_path):
    table = tables.brainflow_cyton([*range(250), *range(260, 600)])
    assert "lost 10 samples" in notes(read_recording(table.save(tmp_path), table.options))


def test_a_file_from_brainflow_itself(tmp_path):
    from brainflow import DataFilter

    rows = np.zeros((8, 300))
    rows[1:5], rows[6] = eeg(4, 300), tables.START_S
    DataFilter.write_file(rows, str(tmp_path / "muse.csv"), "w")
    recording = read_recording(tmp_path / "muse.csv", ReadOptions(board="Muse 2"))
    assert_matches(recording, tables.Table([], rows[1:5], tables.MUSE, 256))


def test_muse_lsl_is_256_hz_though_its_median_step_says_250(tmp_path):
    table = tables.muse_lsl()
    steps_s = np.diff([float(line.split(",")[0]) for line in table.lines[1:]])
    assert round(1 / np.median(steps_s)) == 250 and steps_s.min() < 0
    assert read_recording(table.save(tmp_path)).rate_hz == 256


def test_a_gap_is_reported_and_does_not_lower_the_rate(tmp_path):
    lines = tables.muse_lsl(n_samples=3072).lines
    recording = read_recording(save(tmp_path, lines[:1000] + lines[2024:]))
    assert recording.rate_hz == 256 and "a gap (4.0 s" in notes(recording)


def test_times_that_a_spreadsheet_rounded_away_ask_for_the_rate(tmp_path):
    header, *rows = tables.muse_lsl().lines
    path = save(tmp_path, [header, *("1.7E+09," + row.partition(",")[2] for row in rows)])
    assert "too coarse" in refusal(path) and "--rate" in refusal(path)


def test_an_uneven_clock_near_no_usual_rate_asks(tmp_path):
    rows = (f"{tables.in_bursts(i, 237):.4f},{cells(s)}" for i, s in enumerate(eeg(2, 2400).T))
    assert "suggest about 23" in refusal(save(tmp_path, ["time,O1,O2", *rows]))


@pytest.mark.parametrize("rate_hz", [None, 256])
def test_mind_monitor_at_one_row_a_second_says_which_setting_to_change(tmp_path, rate_hz):
    path = tables.mind_monitor(rate_hz=1, n_samples=200).save(tmp_path)
    assert "Recording Interval to Constant" in refusal(path, rate_hz=rate_hz)


def test_mind_monitor_zipped(tmp_path):
    table = tables.mind_monitor()
    with zipfile.ZipFile(tmp_path / "mindMonitor.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(table.save(tmp_path), "mindMonitor.csv")
    assert_matches(read_recording(tmp_path / "mindMonitor.zip"), table)


@pytest.mark.parametrize(
    ("header", "row", "rate_hz"),
    [
        ("time_ms;C3;C4", lambda i, x: f"{i};{cells(x, ';')}", 1000),
        ("Time:512Hz,Epoch,C3,C4,Event Id", lambda i, x: f"{i / 512},0,{cells(x)},", 512),
        ("# srate: 160\n# C3 C4", lambda i, x: cells(x, " "), 160),
        (",timestamp,c3,c4", lambda i, x: f"{i},{1_700_000_000_000 + 4 * i},{cells(x)}", 250),
        ("t\tC3\tC4\ns\tmV\tmV", lambda i, x: f"{i / 100}\t{x[0] / 1e3}\t{x[1] / 1e3}", 100),
    ],
    ids=["milliseconds", "openvibe", "numpy", "pandas", "units-row"],
)
def test_any_table_with_a_column_for_each_electrode(tmp_path, header, row, rate_hz):
    samples = eeg(2)
    path = save(tmp_path, [header, *(row(i, sample) for i, sample in enumerate(samples.T))])
    assert_matches(read_recording(path), tables.Table([], samples, ("C3", "C4"), rate_hz))


def test_bare_numbers_need_a_rate_and_lose_their_counter(tmp_path):
    samples = eeg(3)
    path = save(tmp_path, [f"{i},{cells(sample)}" for i, sample in enumerate(samples.T)])
    assert "--rate" in refusal(path)
    recording = read_recording(path, ReadOptions(rate_hz=100))
    np.testing.assert_allclose(recording.samples_uv, samples)
    assert "not EEG: column 1" in notes(recording)


def test_unknown_columns_are_eeg_only_once_the_user_names_them(tmp_path):
    path = save(tmp_path, ["left,right", *map(cells, eeg(2).T)])
    assert "--electrodes" in refusal(path, rate_hz=250)
    options = ReadOptions(rate_hz=250, electrodes=("o1", "o2"))
    assert read_recording(path, options).channels == ("O1", "O2")


@pytest.mark.parametrize(
    ("row", "cause"),
    [("1.500,1.0,#DIV/0!,3.0,", "'#DIV/0!' for Oz (µV) on line 302"), ("1.500,1_0,2,3,", "'1_0'")],
)
def test_a_cell_that_is_no_number_is_named_with_its_line(tmp_path, row, cause):
    lines = tables.plain().lines
    assert cause in refusal(save(tmp_path, [*lines[:301], row, *lines[302:]]))


def test_commas_as_both_separator_and_decimal_mark_are_refused(tmp_path):
    rows = [cells(sample).replace(".", ",") for sample in eeg(3).T]
    assert "decimal points" in refusal(save(tmp_path, ["O1,Oz,O2", *rows]), rate_hz=250)


def test_commas_that_could_mark_thousands_are_refused(tmp_path):
    rows = [f"4,{200 + i}\t4,{300 + i}" for i in range(99)]
    assert "decimals or thousands" in refusal(save(tmp_path, ["O1\tO2", *rows]), rate_hz=250)


def test_repeated_names_totals_and_garbled_rows_are_not_samples(tmp_path):
    table = tables.muse_lsl()
    lines = [*table.lines[:700], table.lines[0], table.lines[5] * 2, *table.lines[700:]]
    recording = read_recording(save(tmp_path, [*lines, "Total,1,2,3,4,5,1"]))
    assert_matches(recording, table)
    assert "too many cells were left out: 1" in notes(recording) and "totals" in notes(recording)


def test_a_class_numbered_zero_is_an_event_once_it_is_labelled(tmp_path):
    rows = [f"{cells(sample)},{i // 300}" for i, sample in enumerate(eeg(2).T)]
    options = ReadOptions(rate_hz=100, labels={"0": "rest", "1.0": "imagery/feet"})
    recording = read_recording(save(tmp_path, ["C3,C4,class", *rows]), options)
    assert recording.trials == ((0, 3, "rest"), (3, 3, "imagery/feet"))


def test_a_long_file_reports_progress_and_loses_nothing_between_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr("neuromouse.eeg.readers.text.dialect._LONG_FILE_BYTES", 0)
    table, shares = tables.old_openbci(n_samples=8000), []
    assert_matches(read_recording(table.save(tmp_path), ReadOptions(progress=shares.append)), table)
    assert len(shares) > 5 and shares == sorted(shares) and shares[-1] == 1


def test_packages_out_of_order_are_not_lost(tmp_path):
    table = tables.brainflow_cyton([*range(255), 257, 255, 256, *range(258, 600)])
    assert "lost" not in notes(read_recording(table.save(tmp_path), table.options))


@pytest.mark.parametrize("order", [1, -1])
def test_openvibe_joins_events_by_colons_and_calls_channels_anything(tmp_path, order):
    samples, marks = eeg(2), {128: "768:786,1:1.125,0:0", 129: "786,1.0078125,2"}
    lines = ["Time:128Hz,Epoch,EX 1,left ear,Event Id,Event Date,Event Duration"]
    lines += (
        f"{i / 128},{i // 32},{cells(x)},{marks.get(i, ',,')}" for i, x in enumerate(samples.T)
    )
    recording = read_recording(save(tmp_path, [",".join(x.split(",")[::order]) for x in lines]))
    np.testing.assert_allclose(recording.samples_uv[::order], samples)
    assert recording.trials == ((1, 0, "768"), (1.0078125, 2, "786"), (1.125, 0, "786"))


@pytest.mark.parametrize("first", [12, 900])
def test_muse_lsl_may_not_name_its_markers_however_late_they_start(tmp_path, first):
    table = tables.muse_lsl()
    rows = [line.rpartition(",")[0] for line in table.lines]
    rows[first:] = (f"{row},{int(i == 99)}" for i, row in enumerate(rows[first:]))
    assert_matches(read_recording(save(tmp_path, rows)), table)


def test_a_name_missing_from_the_front_is_not_taken_for_markers(tmp_path):
    rows = [f"{i},{cells(sample)}" for i, sample in enumerate(eeg(2).T)]
    assert "add the missing names" in refusal(save(tmp_path, ["O1,O2", *rows]), rate_hz=100)


def test_bare_numbers_may_end_in_markers(tmp_path):
    rows = [f"{cells(sample)},{3 * (i == MARKED)}" for i, sample in enumerate(eeg(2).T)]
    recording = read_recording(save(tmp_path, rows), ReadOptions(rate_hz=100))
    assert len(recording.channels) == 2 and recording.trials == ((1, 0.01, "3"),)


def test_labels_may_be_in_a_column_of_any_name(tmp_path):
    rows = [f"{cells(x)},{1 + i // 150},{(10, 12)[i // 150 % 2]}.0" for i, x in enumerate(eeg(2).T)]
    path = save(tmp_path, ["O1,O2,Run,Frequency (Hz)", *rows])
    recording = read_recording(path, ReadOptions(rate_hz=100))
    assert [trial.label for trial in recording.trials] == ["10", "12", "10", "12"]
    assert "from the column Frequency" in notes(recording) and "labels are in Run" in notes(
        recording
    )
    recording = read_recording(path, ReadOptions(rate_hz=100, labels={"3": "rest"}))
    assert [trial.label for trial in recording.trials] == ["1", "2", "rest", "4"]


def test_one_label_typed_in_capitals_does_not_split_its_trial(tmp_path):
    table = tables.plain()
    table.lines[200] = table.lines[200].upper()
    assert_matches(read_recording(table.save(tmp_path)), table)


def test_a_muses_aux_electrode_is_eeg_once_it_is_named(tmp_path):
    path = tables.muse_lsl().save(tmp_path)
    assert "on AUX, name it" in notes(read_recording(path))
    recording = read_recording(path, ReadOptions(electrodes=(*tables.MUSE, "POz")))
    assert (recording.channels[-1], recording.samples_uv[-1, 0]) == ("POz", -922.85)
    assert recording.rate_hz == 256


@pytest.mark.parametrize("cell", ["(2.5)", "2.5-", "-\uff12\uff0e\uff15", "-2.5 µV"])
def test_other_ways_to_write_a_number(tmp_path, cell):
    path = save(tmp_path, ["O1;O2", *[f"1.5;{cell}"] * 50])
    assert (read_recording(path, ReadOptions(rate_hz=100)).samples_uv[1] == -2.5).all()
