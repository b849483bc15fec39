"""`check`: one equation, chain or formula, as a user types it."""
