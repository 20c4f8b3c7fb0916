"""Reformulations that change the arity of constraints."""
