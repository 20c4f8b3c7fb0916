"""Tactics: ways to spend some of a learner's runs."""
