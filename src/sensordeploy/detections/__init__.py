"""What the sensors in the field report."""
