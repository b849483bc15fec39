"""A game or a Lotka-Volterra system from a table or typed text."""
