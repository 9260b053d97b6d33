"""A simulated person: scalp EEG made from sources, and the behaviour that answers offers."""
