"""Formulas and passages as text, LaTeX and JSON."""
