"""One folder for each way of pointing by EEG."""
