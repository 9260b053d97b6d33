"""What happened, kept for the clinician: recording it, judging it and reporting it."""
