"""FlatZinc, the language that MiniZinc compiles models to."""
