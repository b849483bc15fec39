"""Checking a whole manuscript: find its mathematics, read it, judge each step, and print."""
