"""Search that maintains consistency, with restarts, nogoods and last conflict."""
