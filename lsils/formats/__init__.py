"""Files and generators. They give plain arrays, from which `lsils.problems` makes problems."""
