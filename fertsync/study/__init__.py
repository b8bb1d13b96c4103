"""A study: its settings, its checked tables, and the results computed from them."""
