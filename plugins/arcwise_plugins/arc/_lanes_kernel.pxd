from arcwise.compiled cimport Cells, Int, Word, Words

cdef extern from "arcwise_plugins/arc/_lanes_kernel.h":
    ctypedef void (*Kernel "lanes_kernel")(Words, Cells, Int, Words, Words, Int, Words) noexcept
    Kernel kernel_for(int bits) noexcept
    Word load_word(Words blocks, Int lane) noexcept
    void store_word(Words blocks, Int lane, Word word, Word mask) noexcept

cdef struct Lanes:  # what ac-lanes keeps for one variable
    Int first  # its first lane
    Int words
    Word mask  # its bits in the last of those words
    Int size
    Int most_conflicts  # with more values than this, it supports everything
    Int queued
    Int touched
    Int block_count  # the blocks that hold its neighbours
    Cells blocks
    Words rows

ctypedef Lanes* LanesPtr
