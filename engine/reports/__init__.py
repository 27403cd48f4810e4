"""Charts, tables and exports made from plans."""
