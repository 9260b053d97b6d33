"""The channels of an LSL stream, whether it is live or saved in an XDF file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from neuromouse.eeg.readers.limits import check_shape
from neuromouse.eeg.readers.roles import Role, Roles, assign, role_of


def describe_channels(
    described: Sequence[Mapping[str, str]], count: int
) -> tuple[Roles, list[str]]:
    """Roles and units from each channel's label, unit and type, any of which may be missing."""
    check_shape(count)
    if len(described) != count:
        described = [{}] * count
    labels = [channel.get("label") or f"Ch{index + 1}" for index, channel in enumerate(described)]
    # MNE-LSL gives a power of ten in place of a unit.
    units = [{"0": "V"}.get(unit := channel.get("unit", ""), unit) for channel in described]
    roles = [
        _role(label, unit, channel.get("type", ""))
        for label, unit, channel in zip(labels, units, described, strict=True)
    ]
    return assign(labels, roles), units


def _role(label: str, unit: str, kind: str) -> Role:
    by_label, by_kind = role_of(label, unit), role_of(kind)
    is_ruled_out = by_kind in (Role.EXTRA, Role.TRIGGER, Role.OTHER)
    return by_kind if is_ruled_out and by_label not in (Role.EXTRA, Role.TRIGGER) else by_label
