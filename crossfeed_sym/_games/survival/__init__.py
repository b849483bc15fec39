"""`survival`: the survivors of random games (Bouzat and Zanette)."""
