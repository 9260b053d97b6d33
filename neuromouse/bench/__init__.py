"""The benchmark: the same engine as in daily use, measured on real and simulated EEG."""
