"""A second opinion on integrals, in mpmath's arithmetic and by its rules, with none of ours."""
