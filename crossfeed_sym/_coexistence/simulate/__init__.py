"""`simulate`: the probability of an event, by counting."""
