"""The probability of inequalities in independent random variables, for any model."""
