"""Plans tried on history that they have not seen."""
