"""A recipe's files, made ready: wells with their times, and stacks, horizons and velocities on one survey."""
