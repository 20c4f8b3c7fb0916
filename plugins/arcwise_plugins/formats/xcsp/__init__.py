"""XCSP3 and XCSP 2, the XML formats of the constraint solver competitions."""
