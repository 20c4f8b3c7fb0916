"""The basic commands, and what all commands share."""
