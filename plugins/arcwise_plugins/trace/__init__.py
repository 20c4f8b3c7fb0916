"""Shows an algorithm at work, from the events on the bus alone."""
