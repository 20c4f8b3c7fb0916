"""Reformulations that simplify a problem before search. They share one working copy, a `Draft`."""
