"""What the text of a cell can mean, as a number or as a date."""
