"""What input and results may hold: each field's declaration, its rule, and the words of errors."""
