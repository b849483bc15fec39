"""Bouzat and Zanette."""
