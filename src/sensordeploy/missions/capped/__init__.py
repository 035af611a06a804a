"""The capped model, of which smd is the case where every threshold is 1."""
