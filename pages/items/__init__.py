"""Items: the stock to hold of each, and the lots of the next cycle."""
