"""Trust: the evidence behind the numbers."""
