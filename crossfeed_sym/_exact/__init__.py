"""Exact integration over cells. No float enters here."""
