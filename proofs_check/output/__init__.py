"""A survey as text, as records and as a page."""
