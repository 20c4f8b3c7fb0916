"""Builds one instance from `-data=[family,size,...,seed]`. compile.py runs this."""

import deciding
import larger
import optimising
import pycsp3
from seeded import random

family, *sizes, seed = pycsp3.data
random.seed(seed)
{**vars(deciding), **vars(optimising), **vars(larger)}[family](*sizes)
