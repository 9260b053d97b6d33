"""EEG on its way in: sources, files, electrodes, signal quality and the simulated person."""
