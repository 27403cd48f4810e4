"""Improve: the actions that are worth most, and the trade-offs and design behind them."""
