"""Onward transport, from assembly points to care sites."""
