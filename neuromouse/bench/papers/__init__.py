"""Every task of the papers in closed loop, with our figures beside theirs."""
