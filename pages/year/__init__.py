"""The Year ahead tab."""
