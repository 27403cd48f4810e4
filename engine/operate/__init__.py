"""How the line runs: one cycle step, and the loop that repeats it on many demand paths."""
