"""Stock targets for a line that makes its items in a fixed rotation."""
