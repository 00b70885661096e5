"""The onward-transport tab."""
