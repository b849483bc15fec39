"""Vessman, Gerlee and Lundh."""
