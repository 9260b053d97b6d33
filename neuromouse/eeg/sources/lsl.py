"""A live source for a Lab Streaming Layer stream, which most headsets' own programs can send."""

from __future__ import annotations

import functools
import math
import os
import re
import socket
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.eeg.electrodes import UNUSED, list_names, name_inputs
from neuromouse.eeg.readers import limits
from neuromouse.eeg.readers.roles import describe_channels, standard_names
from neuromouse.eeg.readers.scaling import microvolts_per
from neuromouse.eeg.sources.base import IDENTITY, Chunk, OtherHeadsetError, Source
from neuromouse.errors import NeuroMouseError

OPTIONS = ("unit", "timeout", IDENTITY)
_WAIT_S = 5.0
_NAMESAKES_S = 0.3
"""After the first stream has answered, for others of its name to do so."""
_OVERLAP_S = 2.0
"""A sender that starts again may make its new stream before we have read the last of the old."""
_HERE = "@here"
_BACKLOG_S = 10
_GAP_S = 0.5
"""Many senders stamp samples in bursts, so a shorter step in time is no sign of loss."""
_OLDEST_S = 1.0
"""No headset is this slow: such a stamp is of another clock, such as the calendar."""
_USERS_CONFIGS = ("lsl_api.cfg", "~/lsl_api/lsl_api.cfg", "/etc/lsl_api/lsl_api.cfg")


class Stream(NamedTuple):
    name: str
    n_channels: int
    rate_hz: float
    identity: str


def list_streams(wait_s: float = 1.0) -> list[Stream]:
    """The streams that could be EEG, those that say they are first. Blocks for `wait_s`."""
    found = sorted(_load_pylsl().resolve_streams(wait_s), key=_eeg_first)
    streams = (
        Stream(s.name(), s.channel_count(), s.nominal_srate(), _identity_of(s))
        for s in found
        if _is_signal(s)
    )
    return list(dict.fromkeys(streams))


class LslSource(Source):
    def __init__(
        self,
        name: str,
        electrodes: Sequence[str] = (),
        unit: str = "",
        timeout: str = "",
        identity: str = "",
    ) -> None:
        if unit and microvolts_per(unit) is None:
            raise NeuroMouseError(f"The unit {unit!r} is unknown: give uV, mV or V.")
        if timeout and not timeout.isdecimal():
            raise NeuroMouseError(f"The timeout is {timeout!r}: give it in whole seconds.")
        self._name, self._electrodes, self._unit = name, electrodes, unit
        self.identity = identity
        self._uid, self._heard_at_s = "", -math.inf
        self._namesakes: set[str] = set()
        """Streams that ran beside ours, and so are not ours started again, whatever they say."""
        self._wait_s = float(timeout or _WAIT_S)
        self._inlet: Any = None
        self._columns: list[int] = []
        self._scales: Floats = np.zeros(0)
        self._last_stamp_s: Floats = np.zeros(0)
        self._first_stamp_s: float | None = None

    def open(self) -> None:
        self.close()
        pylsl = _load_pylsl()
        stream = self._resolve()
        # Without recovery a dead sender raises, where it would otherwise just fall silent.
        inlet = pylsl.StreamInlet(stream, max_buflen=_BACKLOG_S, recover=False)
        try:
            self._describe(inlet.info(_WAIT_S))
            inlet.open_stream(_WAIT_S)
        except limits.UnreadableError as error:
            raise NeuroMouseError(f"The LSL stream {self._name!r} {error}") from error
        except RuntimeError as error:
            raise NeuroMouseError(
                f"The LSL stream {self._name!r} was found but does not answer: restart the"
                " program that sends it, and check the firewall."
            ) from error
        self._inlet, self._last_stamp_s, self._first_stamp_s = inlet, np.zeros(0), None
        self.identity = _identity_of(stream)

    def read(self) -> Chunk:
        blocks, stamps_s = [np.zeros((0, len(self._columns)))], [self._last_stamp_s]
        try:
            while self._inlet is not None:
                block, block_stamps_s = self._inlet.pull_chunk(as_numpy=True)
                if not len(block_stamps_s):
                    break
                blocks.append(block[:, self._columns])
                stamps_s.append(block_stamps_s)
                self._heard_at_s = _load_pylsl().local_clock()
        except RuntimeError as error:
            raise NeuroMouseError(
                f"The LSL stream {self._name!r} has stopped: start the program that sends it."
            ) from error
        all_stamps_s = np.concatenate(stamps_s)
        self._last_stamp_s = all_stamps_s[-1:]
        steps_s = np.diff(all_stamps_s)
        lost = np.round(steps_s[np.isfinite(steps_s) & (steps_s > _GAP_S)] * self.rate_hz) - 1
        age_s = self._age_of(float(all_stamps_s[-1])) if len(blocks) > 1 else 0.0
        return Chunk((np.concatenate(blocks) * self._scales).T, int(lost.sum()), age_s)

    def close(self) -> None:
        inlet, self._inlet = self._inlet, None
        if inlet is not None:
            with suppress(RuntimeError):
                inlet.close_stream()

    def _age_of(self, stamp_s: float) -> float:
        """0 for a stamp that says nothing of this computer's time, so that arrival must serve."""
        if self._first_stamp_s is None:
            self._first_stamp_s = stamp_s
        try:
            age_s = _load_pylsl().local_clock() - stamp_s - self._inlet.time_correction(0.0)
        except RuntimeError:  # The two computers have not compared their clocks yet.
            return 0.0
        # Some senders only count, at the nominal rate, and so hide their headset's drift.
        samples = (stamp_s - self._first_stamp_s) * self.rate_hz
        is_counted = abs((samples + 0.5) % 1 - 0.5) < 1e-4
        return float(age_s) if 0 <= age_s <= _OLDEST_S and not is_counted else 0.0

    def _resolve(self) -> Any:
        """Names are compared here, as one with a quote in it would break LSL's own query."""
        resolver = _load_pylsl().ContinuousResolver()
        deadline = time.monotonic() + self._wait_s
        while True:
            time.sleep(0.05)
            found = sorted(resolver.results(), key=_eeg_first)
            named = [info for info in found if info.name().casefold() == self._name.casefold()]
            signals = [info for info in named if _is_signal(info)]
            # A headset may send its motion under the same name, and that may answer first.
            eeg = [info for info in signals if info.type().upper() in ("EEG", "EXG", "")]
            if any(map(self._may_be_ours, eeg)):
                deadline = min(deadline, time.monotonic() + _NAMESAKES_S)
            if time.monotonic() > deadline:
                break
        if signals:
            return self._choose(eeg or signals[:1])
        if named:
            raise NeuroMouseError(
                f"The LSL stream {self._name!r} holds markers or has no steady rate: choose the"
                " stream that holds the raw EEG."
            )
        others = list_names(sorted({info.name() for info in found if _is_signal(info)}))
        raise NeuroMouseError(
            f"No LSL stream called {self._name!r} was found (others: {others or 'none'}): start"
            " streaming in the headset's own program, and check the name."
        )

    def _may_be_ours(self, info: Any) -> bool:
        if info.uid() == self._uid:
            return True
        identity = _identity_of(info)
        # Only on this computer is the time of its making by our own clock.
        ran_beside = identity.endswith(_HERE) and info.created_at() < self._heard_at_s - _OVERLAP_S
        return self.identity in ("", identity) and not (ran_beside or info.uid() in self._namesakes)

    def _choose(self, streams: list[Any]) -> Any:
        ours = list(filter(self._may_be_ours, streams))
        if not ours:
            raise OtherHeadsetError(f"An LSL stream called {self._name!r}")
        if len(identities := sorted(set(map(_identity_of, ours)))) > 1:
            raise NeuroMouseError(
                f"{len(identities)} LSL streams are called {self._name!r}: choose one in"
                f" Set up, or with --option {IDENTITY}= and one of {list_names(identities, 4)}."
            )
        chosen = max(ours, key=lambda info: (info.uid() == self._uid, info.created_at()))
        self._uid = chosen.uid()
        self._namesakes |= {info.uid() for info in ours} - {self._uid}
        return chosen

    def _describe(self, info: Any) -> None:
        limits.check_rate(info.nominal_srate(), limits.SLOWEST_EEG_HZ)
        count = info.channel_count()
        described, channel = [], info.desc().child("channels").child("channel")
        while not channel.empty():
            described.append({key: channel.child_value(key) for key in ("label", "unit", "type")})
            channel = channel.next_sibling("channel")
        roles, units = describe_channels(described, count, len(self._electrodes))
        columns = list(range(count)) if len(self._electrodes) == count else list(roles.eeg)
        names = self._electrodes or standard_names(list(roles.eeg.values()))
        named = name_inputs(names, len(columns), f"the LSL stream {self._name!r}")
        self._columns = [columns[index] for index in named]
        usual, with_aux = (describe_channels(described, count, n)[0].eeg for n in (0, count))
        if len(with_aux) > len(usual):
            inputs = sorted({*with_aux, *columns})
            on_column = dict(zip(self._columns, named.values(), strict=True))
            self.inputs = tuple(on_column.get(column, UNUSED) for column in inputs)
            self.aux_inputs = tuple(map(inputs.index, sorted(with_aux.keys() - usual.keys())))
        scales = [microvolts_per(self._unit or units[column]) for column in self._columns]
        self._scales = np.array([scale or 1.0 for scale in scales])
        self.channels, self.rate_hz = tuple(named.values()), float(info.nominal_srate())


def _identity_of(info: Any) -> str:
    """What stays the same when a sender starts again: its headset's ID, and its computer."""
    source_id, host = info.source_id().strip(), info.hostname()
    is_made_up = re.fullmatch(r"-?\d{15,19}", source_id)  # pylsl's default changes at each start.
    computer = _HERE if host == socket.gethostname() else f"@{host}"
    return computer if is_made_up else source_id + computer


def _is_signal(info: Any) -> bool:
    return bool(info.nominal_srate() > 0 and info.channel_format() != _load_pylsl().cf_string)


def _eeg_first(info: Any) -> tuple[bool, str]:
    return info.type().upper() != "EEG", info.name()


@functools.cache
def _load_pylsl() -> ModuleType:
    try:
        import pylsl
    except (ImportError, RuntimeError, OSError) as error:
        raise NeuroMouseError(
            "LSL's native library could not be loaded: run `neuromouse doctor` for the remedy."
        ) from error
    has_config = any(Path(name).expanduser().exists() for name in _USERS_CONFIGS)
    if not has_config and "LSLAPICFG" not in os.environ:
        pylsl.set_config_content("[log]\nlevel = -3\n")  # Or it chatters on the terminal.
    module: ModuleType = pylsl
    return module
