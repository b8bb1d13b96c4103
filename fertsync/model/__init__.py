"""The formulas, on NumPy arrays. Nothing here reads a file or draws."""
