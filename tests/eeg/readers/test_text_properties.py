"""Whatever happened to a table, the reader gives the right result or a clear error."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from neuromouse.eeg.readers import ReadOptions, read_recording
from neuromouse.errors import NeuroMouseError
from tests.eeg.readers.checks import assert_clear, assert_matches, notes
from tests.eeg.readers.tables import FAMILIES

TABLES = {family: make() for family, make in FAMILIES.items()}
each_family = pytest.mark.parametrize("family", TABLES)


@st.composite
def resaved(draw, lines):
    """The bytes of a table after a spreadsheet or an editor, in any locale, has saved it."""
    rows = [re.split("[,\t]", line) for line in lines]
    delimiter = draw(st.sampled_from(",;\t"))
    quote = '"' * draw(st.booleans())
    if (delimiter != "," or quote) and draw(st.booleans()):
        rows = [[re.sub(r"^( ?-?\d+)\.(\d+)$", r"\1,\2", cell) for cell in row] for row in rows]
    if draw(st.booleans()):
        rows[0] = [cell.upper().replace("\u039c", "µ") for cell in rows[0]]
    if draw(st.booleans()):
        rows[:0] = [["Séance du 14.11.2023"], []]
    for place in draw(st.lists(st.integers(0, len(rows)), max_size=3)):
        rows.insert(place, [])
    width = max(map(len, rows)) * draw(st.booleans())
    text = "\n".join(
        delimiter.join(f"{quote}{cell}{quote}" for cell in row + [""] * (width - len(row)))
        for row in rows
    )
    text = (text + "\n" * draw(st.integers(0, 2))).replace(
        "\n", draw(st.sampled_from(["\n", "\r\n", "\r"]))
    )
    return text.encode(
        draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]))
    )


def read_or_none(path, options):
    try:
        return read_recording(path, options)
    except NeuroMouseError as error:
        assert_clear(str(error), path)
        return None


@each_family
def test_a_resaved_table_reads_like_the_clean_one(tmp_path, family):
    table, path = TABLES[family], tmp_path / "RECORDING.CSV"

    @settings(max_examples=10)
    @given(resaved(table.lines))
    def check(content):
        path.write_bytes(content)
        assert_matches(read_recording(path, table.options), table)

    check()


@each_family
def test_a_table_cut_anywhere_gives_the_samples_before_the_cut(tmp_path, family):
    table = TABLES[family]
    path = table.save(tmp_path)
    whole = path.read_bytes()

    @settings(max_examples=10)
    @given(st.integers(0, len(whole)))
    def check(length):
        path.write_bytes(whole[:length])
        if recording := read_or_none(path, table.options):
            kept = recording.samples_uv.shape[1]
            assert (recording.channels, recording.rate_hz) == (table.channels, table.rate_hz)
            np.testing.assert_allclose(recording.samples_uv, table.samples_uv[:, :kept], atol=1e-6)
            assert kept >= whole[:length].count(b"\n") - (
                len(table.lines) - table.samples_uv.shape[1]
            )

    check()


@each_family
def test_a_spoilt_row_harms_no_other_and_is_never_dropped_in_silence(tmp_path, family):
    table = TABLES[family]
    junk = st.text(st.sampled_from('0123456789,;\t .-e:"xé/'), max_size=12)

    @settings(max_examples=10)
    @given(st.integers(200, 590), st.integers(3, 60), junk)
    def check(line, length, text):
        lines = table.lines.copy()
        lines[line] = lines[line][:length] + text
        recording = read_or_none(table._replace(lines=lines).save(tmp_path), table.options)
        if recording:
            kept = recording.samples_uv.shape[1]
            at = line - next(i for i, row in enumerate(table.lines) if row[:1] in "0123456789-")
            at -= family == "mind-monitor"  # Its event has a row.
            after = table.samples_uv.shape[1] - at - 1
            np.testing.assert_allclose(
                recording.samples_uv[:, :at], table.samples_uv[:, :at], atol=1e-6
            )
            np.testing.assert_allclose(
                recording.samples_uv[:, -after:], table.samples_uv[:, -after:], atol=1e-6
            )
            is_event = len(recording.trials) > len(table.events)
            assert kept == at + after + 1 or "left out" in notes(recording) or is_event

    check()


def test_any_text_at_all_is_read_or_refused(tmp_path):
    pieces = ["O1", "time", "EEG 1", "Marker", "%OpenBCI", "nan", "1e999", "12:00:01", "-", '"']
    cell = st.sampled_from([*pieces, "", "0", "1", "2.5", "3,5", "1700000000"])
    row = st.builds(str.join, st.sampled_from(",;\t "), st.lists(cell, max_size=5))

    @settings(max_examples=100)
    @given(st.lists(row, max_size=8), st.sampled_from([None, 250]))
    def check(lines, rate_hz):
        (tmp_path / "a.csv").write_text("\n".join(lines))
        if recording := read_or_none(tmp_path / "a.csv", ReadOptions(rate_hz=rate_hz)):
            assert len(recording.channels) == len(recording.samples_uv)
            assert 0 < recording.samples_uv.shape[1] <= len(lines)

    check()
