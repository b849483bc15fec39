"""Cross-feeding models, their events, and the routes to a probability."""
