"""Replicator, Lotka-Volterra and multiplayer dynamics."""
