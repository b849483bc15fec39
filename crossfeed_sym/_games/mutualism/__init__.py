"""`mutualism`: multiplayer games between two species (Gokhale 2015)."""
