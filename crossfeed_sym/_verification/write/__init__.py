"""Verdicts as text, Markdown and LaTeX."""
