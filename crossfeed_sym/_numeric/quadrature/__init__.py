"""Integrals over the densities of laws."""
