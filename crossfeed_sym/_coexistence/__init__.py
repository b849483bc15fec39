"""The cross-feeding model of Vessman (2015)."""
