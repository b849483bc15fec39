"""`derive`: the probability of an event, exactly or by quadrature."""
