"""What people look at: terminal tables and maps, plots, the map page."""
