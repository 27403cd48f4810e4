"""The line as the user describes it: its items, its calendar, and scenarios that change it."""
