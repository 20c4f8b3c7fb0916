"""Constraints on tasks that share time, space or a resource."""
