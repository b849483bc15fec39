"""What every layer shares: errors, the symbol eta, progress, time limits and safe writes."""
