"""Data: loading a line and reviewing what was read."""
