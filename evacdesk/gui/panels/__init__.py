"""The tables, the review and the search box."""
