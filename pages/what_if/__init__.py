"""What-if: today against the sliders."""
