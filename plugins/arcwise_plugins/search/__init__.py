"""The textbook systematic searches."""
