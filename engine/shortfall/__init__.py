"""The shortfall distribution π(v), and its exact solution for the paper's chain."""
