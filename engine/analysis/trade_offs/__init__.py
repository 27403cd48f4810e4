"""One scenario with one thing moved at a time: sweeps, levers and goal seek."""
