"""The value of any formula at a point, by a route that shares nothing with symbolic proof."""
