"""What a line's stock costs and delivers, for any set of targets."""
