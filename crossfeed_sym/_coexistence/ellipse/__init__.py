"""`ellipse`: quantile ellipses of the invasion rates."""
