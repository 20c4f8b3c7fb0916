"""Stages that rewrite a problem: encodings, implied constraints and symmetry breaking."""
