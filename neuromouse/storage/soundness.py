"""Whether stored weights can run, found by running them on a moment of noise."""

from __future__ import annotations

import hashlib

import numpy as np

from neuromouse.arrays import Arrays
from neuromouse.decoding.decoder import Decoder, Model, Reading
from neuromouse.decoding.guarded import GuardedDecoder
from neuromouse.events import REST
from neuromouse.methods.registry import KINDS

_MOST_CHANNELS, _MOST_LABELS = 512, 64
_RATE_HZ = 256.0
_NOISE_UV = 10.0
_LONGEST_WINDOW_S = 20.0
_LEARNT_S = 1.0

_sound: set[bytes] = set()
"""Digests of the weights that have passed, since a profile is loaded again and again."""


def sound_model(arrays: Arrays) -> Model:
    """Raises ValueError, saying what is wrong. A later release's kind cannot be tried out."""
    model = _model_of(arrays)
    digest = hashlib.sha256()
    for name, array in arrays.items():
        digest.update(f"{name}{array.dtype}{array.shape}".encode() + array.tobytes())
    if model.kind in KINDS and digest.digest() not in _sound:
        try:
            with np.errstate(all="ignore"):
                _try_out(Model.from_arrays({name: one.copy() for name, one in arrays.items()}))
        except Exception as error:  # Arrays of the wrong shape can raise anything at all.
            cause = " ".join(str(error).split())[:80]
            raise ValueError(
                f"the weights of its {model.kind} decoder do not run: {cause}"
            ) from error
        _sound.add(digest.digest())
    return model


def _model_of(arrays: Arrays) -> Model:
    limits = {"channels": _MOST_CHANNELS, "labels": _MOST_LABELS, "commands": _MOST_LABELS}
    for key, most in limits.items():
        names = arrays.get(key)
        if names is None or names.dtype.kind != "U" or names.ndim != 1 or len(names) > most:
            raise ValueError(f"a decoder's {key} are missing or too many")
    for name, array in arrays.items():
        if array.dtype.kind in "fc" and not np.isfinite(array).all():
            raise ValueError(f"a decoder's weights have values in {name} that are not numbers")
    try:
        model = Model.from_arrays(arrays)
    except (KeyError, TypeError) as error:
        raise ValueError(f"a decoder's weights lack {error}") from error
    if model.confusion.shape != (len(model.labels),) * 2 or set(model.commands) - set(model.labels):
        raise ValueError("a decoder's labels do not agree with its weights")
    return model


def _try_out(model: Model) -> None:
    """Everything that the engine may ask: to read, to learn, and to do without an electrode."""
    kind = KINDS[model.kind]
    is_whole = model.commands and REST in model.labels and model.method == kind.method.name
    if not (is_whole and model.evidence_s > 0 and model.confusion.min() >= 0):
        raise ValueError("its labels or its held-out figures are impossible")
    decoder = kind.start(model, _RATE_HZ)
    readings = _read_noise(decoder, round(_LEARNT_S / decoder.hop_s))
    features = [reading.features for reading in readings if reading.features is not None]
    if features:
        decoder.learn(features, [model.commands[0]] * len(features))
    decoder.do_without(frozenset(model.channels[:1]))
    _read_noise(decoder, 1)
    noise_uv = np.random.default_rng(1).normal(0, _NOISE_UV, (len(model.channels), 32))
    guarded = GuardedDecoder(decoder, model.channels)
    for _ in range(round(_LEARNT_S * _RATE_HZ / noise_uv.shape[1]) + 1):
        guarded.push(noise_uv)


def _read_noise(decoder: Decoder, count: int) -> list[Reading]:
    rng, model, readings = np.random.default_rng(0), decoder.model, list[Reading]()
    shape = len(model.channels), round(decoder.hop_s * _RATE_HZ)
    for _ in range(round(_LONGEST_WINDOW_S / decoder.hop_s)):
        if reading := decoder.push(rng.normal(0, _NOISE_UV, shape)):
            scores = np.array([reading.p, reading.log_likelihood])
            if scores.shape != (2, len(model.labels)) or not np.isfinite(scores).all():
                raise ValueError("they give no probability for each label")
            readings.append(reading)
        if len(readings) == count:
            return readings
    raise ValueError("they give no reading")
