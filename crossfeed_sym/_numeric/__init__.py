"""Ball arithmetic, quadrature, sampling and ODEs."""
