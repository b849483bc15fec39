"""Seeded random draws, in batches and on several workers."""
