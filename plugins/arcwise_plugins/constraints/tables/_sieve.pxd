from arcwise.compiled cimport Int, Word, Words

cdef extern from "arcwise_plugins/constraints/tables/_sieve.h":
    ctypedef Int (*Sieve "row_sieve")(const Word*, Int, Word, Words, Words) noexcept
    Sieve sieve_for(int bits) noexcept
