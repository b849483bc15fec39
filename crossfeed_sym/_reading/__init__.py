"""Formulas, laws and tables from text. Nothing here runs what it reads."""
