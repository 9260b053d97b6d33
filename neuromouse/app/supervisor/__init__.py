"""NeuroMouse runs as two processes: a worker, and a small supervisor that keeps it alive.

The worker's standard input is the writing end of a pipe: the one way to hand a child a spare
channel that is the same on every system. It sends BEAT while all its threads are well, and
its exit status, as a digit, before it ends on purpose. A broken pipe tells it to stop.
"""

ROLE_VARIABLE = "NEUROMOUSE_WORKER"
"""Set for the worker: 0 at first, and after a restart the seconds since it first answered."""

BEAT = b"."
BEAT_S = 0.25
