"""Plan: what to hold and what it costs, under the sliders' settings."""
