"""The search for the targets of items that lose sales. Start reading at `search.py`."""
