from arcwise.compiled cimport Int, Word, Words

cdef extern from "arcwise_plugins/constraints/tables/_sieve.h":
    ctypedef Int (*Sieve "row_sieve")(const Word*, Int, Word, Words, Words) noexcept
    Int sieve_portable(const Word*, Int, Word, Words, Words) noexcept
    Sieve vector_sieve() noexcept
