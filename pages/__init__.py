"""The dashboard's pages, grouped by what a manager is doing. They hold layout and words only."""
