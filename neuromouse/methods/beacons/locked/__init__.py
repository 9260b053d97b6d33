"""Time-locked beacons, coded (c-VEP) and phased (SSVEP), whose waveform the decoder knows."""
