"""The meaning stage: which column holds what, judged by its content as well as its heading."""
