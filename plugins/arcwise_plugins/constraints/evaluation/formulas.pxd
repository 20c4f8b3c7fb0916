cdef enum:  # in the order of _OPCODES in _program.py
    NEG, ABS, ADD, SUB, MUL, DIV, MOD, FLOORDIV, FLOORMOD, POW, DIST, MIN, MAX
    LT, LE, EQ, NE, NOT, AND, OR, XOR, CHOOSE
