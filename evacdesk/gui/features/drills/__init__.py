"""The record of drills."""
