"""Differential equations, and floating-point guesses at their certificates."""
