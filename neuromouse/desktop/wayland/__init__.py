"""Pointer back ends for Wayland, where pynput reaches nothing but X programs."""
