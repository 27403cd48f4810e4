"""Decide: scenarios, and the trade-offs between them."""
