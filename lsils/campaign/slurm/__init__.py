"""The SLURM back end."""
