"""Text, LaTeX, JSON and plots."""
