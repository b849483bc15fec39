"""Formulas from what people type or paste. Nothing here runs what it reads."""
