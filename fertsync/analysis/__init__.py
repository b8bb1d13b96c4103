"""Tidy tables in, tidy tables out: the models, applied to checked tables."""
