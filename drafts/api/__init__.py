"""The public Python interface. The commands are made of these functions, and of nothing else."""
