"""Gokhale (2015), supplement."""
