"""Files in and out: tidy tables, and one reader for each publisher's layout."""
