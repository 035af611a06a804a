"""What can be seen from where, over hills and between buildings. landscape.py is the way in."""
