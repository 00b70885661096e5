"""Fire results: placing them, their criteria, and the design fires."""
