"""The global constraints and functions, as data with a meaning. `arcwise` offers each by name.

Nothing here propagates: these meanings check solutions, and are what propagators are held to.
"""
