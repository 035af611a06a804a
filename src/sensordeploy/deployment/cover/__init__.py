"""The cover layout: free discs over any outline, found by search."""
