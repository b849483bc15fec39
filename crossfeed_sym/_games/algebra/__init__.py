"""Rest points, stability, permanence and portraits, in exact arithmetic."""
