"""What the web server runs: its start-up, and the script for each page view."""
