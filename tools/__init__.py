"""Scripts for those who work on evacdesk."""
