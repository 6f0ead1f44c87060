"""What a driver must know of the roads: turns, hazards, closures, and what to do if a road is blocked."""
