"""Run NeuroMouse from a checkout."""

from neuromouse.cli import main

if __name__ == "__main__":
    main()
