"""Real variables for Arcwise, by interval arithmetic that loses no solution."""

from arcwise_reals._functions import acos, asin, atan, cos, exp, log, pi, real, root, sin, sqrt, tan
from arcwise_reals._interval import Interval
from arcwise_reals._model import Reals
from arcwise_reals._paving import Box, Paving, pave

__all__ = [
    "Box", "Interval", "Paving", "Reals", "acos", "asin", "atan", "cos", "exp", "log", "pave", "pi",
    "real", "root", "sin", "sqrt", "tan",
]  # fmt: skip
