"""A second opinion on integrals, by mpmath. It shares no rule and no arithmetic with ours."""
