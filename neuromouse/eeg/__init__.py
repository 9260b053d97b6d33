"""EEG on its way in: sources, files, electrodes and signal quality."""
