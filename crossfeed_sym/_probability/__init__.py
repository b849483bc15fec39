"""The probability of a user's own inequalities in independent random variables."""
