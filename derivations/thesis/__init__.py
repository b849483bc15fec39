"""Vessman (2015)."""
