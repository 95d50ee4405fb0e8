"""A job in, a verdict out: the only door from a job to the simulator's tow and frame."""
