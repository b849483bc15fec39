"""Cressman, Koller, Garay and Garay."""
