"""Charts: each is a function from a result to a Plotly figure, for pages and reports alike."""
