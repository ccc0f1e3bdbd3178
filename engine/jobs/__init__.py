"""Work in other processes, so that it can be stopped at once and a crash harms nothing else."""
