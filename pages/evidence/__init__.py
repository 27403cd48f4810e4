"""Evidence: why the figures can be trusted, and how they are made."""
