"""The data folder: profiles read from it, and calibrations, logs and exports written to it."""
