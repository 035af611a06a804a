"""Ready-made scenarios on invented ground, for `--example` and the console."""
