"""Plans: the best targets for a line, and how two plans compare."""
