"""What to make next, from the stock on hand."""
