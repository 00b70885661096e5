"""A writer for each format. Each turns any `Report` into bytes, and sets its strings as plain text."""
