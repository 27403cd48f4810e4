"""What every page shares: the frame, the visitor's work, the sliders and common widgets."""
