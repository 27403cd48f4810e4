"""The simulator, and plans checked against it."""
