"""A planner's work: the loaded files, and the scenarios made from them."""
