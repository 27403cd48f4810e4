"""The `steadywheel` command line."""
