"""Path consistency: the algorithms that tighten relations."""
