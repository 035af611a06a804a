"""A Layer becomes zones, sensors, missions, obstacles, sites or keep-out areas."""
