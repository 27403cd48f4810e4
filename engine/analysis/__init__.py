"""Studies on top of the model: simulation, backtests, sweeps and wheel design."""
