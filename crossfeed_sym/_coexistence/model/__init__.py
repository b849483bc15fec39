"""The models and events, each defined once."""
