"""Reading the files that planners bring, and the workspace file."""
