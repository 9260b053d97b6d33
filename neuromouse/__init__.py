"""NeuroMouse: a desktop mouse driven by EEG."""

from typing import TYPE_CHECKING

# Registers the kinds, so that settings and file readers know them whatever is imported first.
import neuromouse.methods.registry  # noqa: F401

if TYPE_CHECKING:
    from neuromouse.storage.loading import load_engine

__all__ = ["load_engine"]
__version__ = "0.1.0"


def __getattr__(name: str) -> object:
    # Lazy, so that `neuromouse --help` does not wait for numpy.
    if name == "load_engine":
        from neuromouse.storage.loading import load_engine

        return load_engine
    raise AttributeError(f"module 'neuromouse' has no attribute {name!r}")
