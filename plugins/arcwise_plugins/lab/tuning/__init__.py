"""`tune`: searches a space of pipelines, and tests the best on instances that it did not see."""
