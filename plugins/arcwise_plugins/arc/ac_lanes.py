"""Arc consistency, revising all the neighbours of a variable at once.

The domains lie side by side in 16-bit lanes, and each value has one row of its supports in every
neighbour. ORing the rows of a variable's values and ANDing the result into the domains revises
all its arcs in a few vector instructions. The network is told only of the fixpoint.
It pays on dense networks of small domains. Time O(n^2 d^3 / 512); it counts `words`.
"""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    Cells,
    Int,
    Network,
    Propagator,
    Var,
    Vector,
    Word,
    Words,
    bit,
    count_bits,
    first_position,
    intersects,
    lowest_bit,
    next_position,
    supports,
)
from cython.cimports.arcwise_plugins.arc._lanes_kernel import (
    Kernel,
    Lanes,
    LanesPtr,
    kernel_for,
    load_word,
    store_word,
)
from cython.cimports.libc.string import memset

from arcwise_plugins.arc.vectors import VectorOptions, vector_bits

ALL = cython.declare(Word, ~cython.cast(Word, 0))
LOOK_AHEAD = cython.declare(Int, 48)  # how far into the queue to look for the smallest domain


def has_kernel(bits: int) -> bool:
    return bool(kernel_for(bits) != cython.NULL)


@cython.cclass
class ACLanes(Propagator):
    """Arc consistency on all neighbours at once, with vector instructions."""

    Options = VectorOptions
    enforces = "arc"
    exact = True
    covers = ("relations",)
    idempotent = True
    priority = 2

    network: Network
    narrow: Kernel
    lanes: LanesPtr  # by variable
    owner: Cells  # by lane
    domains: Words
    values: Words  # scratch: one domain
    changed: Words  # scratch: the lanes that shrank, by block
    queue: Cells
    waiting: Int
    noted: Vector  # the variables that others changed
    touched: Vector  # every variable whose lanes have changed on this branch
    committed: Cells  # how many of those the network agrees with; backtracking lowers it
    tightened: Vector  # arcs that have lost pairs, and so are no longer what the rows say
    tightened_set: set[int]

    def __init__(self, options: VectorOptions) -> None:
        self.narrow = kernel_for(vector_bits(options.vectors, has_kernel))

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.network, self.tightened_set, n = network, set(), network.variable_count
        self.waiting = self.noted.size = self.noted.room = 0  # an earlier scope's memory is gone
        self.touched.size = self.touched.room = self.tightened.size = self.tightened.room = 0
        self.lanes = cython.cast(LanesPtr, network.allocate(n * cython.sizeof(Lanes) // 8))
        lane_count = 0
        for x in range(n):
            capacity, lanes = network.domains[x].capacity, self.lanes + x
            lanes.first, lanes.words = lane_count, network.domains[x].words
            lanes.mask = bit(capacity) - 1 if capacity & 63 else ALL
            lane_count += (capacity + 15) >> 4
        block_count = (lane_count + 31) >> 5
        self.domains, self.owner = self.allocate_blocks(block_count), network.allocate(lane_count)
        self.values = cython.cast(Words, network.allocate(64))
        self.changed = cython.cast(Words, network.allocate(block_count))
        self.queue, self.committed = network.allocate(n + 1), network.allocate(1)
        places = network.allocate(block_count)
        for x in range(n):
            for lane in range((network.domains[x].capacity + 15) >> 4):
                self.owner[self.lanes[x].first + lane] = x
            self.make_rows(x, places)
            self.domain_changed(x)
        network.watch_domains()
        network.watch_relations()

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        for i in range(self.committed[0], self.touched.size):  # undone since the last call
            self.load(self.touched.items[i])
        self.touched.size = self.committed[0]
        while True:
            self.make_room()
            for i in range(self.noted.size):
                self.load(self.noted.items[i])
                self.shrank(self.noted.items[i])
            self.noted.size = 0
            if not self.reach_fixpoint():
                return False
            self.commit()
            if not self.revise_tightened():
                return False
            if not self.noted.size:
                return True

    @cython.cfunc
    @cython.final
    def make_room(self) -> None:
        """So that the noted variables, and then every variable, can be touched without a test."""
        size = self.touched.size
        while self.touched.room <= size + self.noted.size + self.network.variable_count:
            self.touched.size = self.touched.room
            self.network.append(cython.address(self.touched), 0)
        self.touched.size = size

    @cython.cfunc
    @cython.final
    def reach_fixpoint(self) -> cython.bint:
        network, stats = self.network, self.network.stats
        while self.waiting:
            x = self.pop_smallest()
            lanes = self.lanes + x
            self.read(lanes)
            rows, blocks, count = lanes.rows, lanes.blocks, lanes.block_count
            self.narrow(self.domains, blocks, count, rows, self.values, lanes.words, self.changed)
            stats.revisions += 1
            stats.words += 8 * count * lanes.size
            stats.tick(count * lanes.size)
            emptied: Var = -1
            for b in range(count):
                owner, changed = self.owner + (blocks[b] << 5), self.changed[b]
                while changed:
                    y = owner[lowest_bit(changed)]
                    changed &= changed - 1
                    emptied = emptied if self.shrank(y) else y
            if emptied >= 0:
                network.revising = network.arc_between(emptied, x)
                return network.wipe_out(emptied)
        return True

    @cython.cfunc
    @cython.final
    @cython.inline
    @cython.exceptval(check=False)
    def shrank(self, x: Var) -> cython.bint:
        """Queue x, whose lanes have changed. False if they are empty."""
        lanes = self.lanes + x
        last = lanes.words - 1
        size = count_bits(load_word(self.domains, lanes.first + 4 * last) & lanes.mask)
        for w in range(last):
            size += count_bits(load_word(self.domains, lanes.first + 4 * w))
        lanes.size = size
        due: Int = size <= lanes.most_conflicts
        due &= ~lanes.queued
        self.queue[self.waiting] = x  # without a branch: these are unpredictable
        self.waiting += due
        lanes.queued |= due
        self.touched.items[self.touched.size] = x
        self.touched.size += 1 - lanes.touched
        lanes.touched = 1
        return size > 0

    @cython.cfunc
    @cython.final
    @cython.inline
    @cython.exceptval(check=False)
    def pop_smallest(self) -> Var:
        queue, lanes = self.queue, self.lanes
        least: Int = 1 << 62
        for i in range(max(0, self.waiting - LOOK_AHEAD), self.waiting):
            least = min(least, lanes[queue[i]].size << 32 | i)
        place = least & 0xFFFFFFF
        x = queue[place]
        self.waiting -= 1
        queue[place], lanes[x].queued = queue[self.waiting], 0
        return x

    @cython.cfunc
    @cython.final
    def commit(self) -> None:
        network = self.network
        for i in range(self.committed[0], self.touched.size):
            x = self.touched.items[i]
            self.lanes[x].touched = 0
            if self.lanes[x].size < network.domains[x].size:
                self.read(self.lanes + x)
                if self.lanes[x].words == 1:
                    network.keep_word(x, self.values[0])
                else:
                    network.keep_positions(x, self.values)
        network.trail.write(self.committed, self.touched.size)

    @cython.cfunc
    @cython.final
    @cython.inline
    @cython.exceptval(check=False)
    def read(self, lanes: LanesPtr) -> Int:
        """Copy a variable's lanes into `values`."""
        for w in range(lanes.words):
            self.values[w] = load_word(self.domains, lanes.first + 4 * w)
        self.values[lanes.words - 1] &= lanes.mask
        return 0

    @cython.cfunc
    @cython.final
    @cython.inline
    @cython.exceptval(check=False)
    def load(self, x: Var) -> Int:
        """Copy a domain from the network into its lanes."""
        self.lanes[x].touched = 0
        return write(
            self.domains, self.lanes[x].first, self.lanes + x, self.network.domains[x].bits
        )

    @cython.cfunc
    def revise_tightened(self) -> cython.bint:
        network = self.network
        for i in range(self.tightened.size):
            arc = network.arcs + self.tightened.items[i]
            source, target = network.domains + arc.source, network.domains + arc.target
            a = first_position(source) if arc.active else -1
            while a >= 0:
                if not intersects(supports(arc, a), target.bits, target.words):
                    network.revising = self.tightened.items[i]
                    if not network.remove_position(arc.source, a):
                        return False
                    self.domain_changed(arc.source)
                a = next_position(source, a)
        return True

    @cython.cfunc
    def make_rows(self, x: Var, places: Cells) -> None:
        network, domain, lanes = self.network, self.network.domains + x, self.lanes + x
        blocks = set()
        for i in range(domain.degree):
            y = network.arcs[domain.arcs[i]].target
            last = self.lanes[y].first + ((network.domains[y].capacity - 1) >> 4)
            for block in range(self.lanes[y].first >> 5, (last >> 5) + 1):
                blocks.add(block)
        count = lanes.block_count = len(blocks)
        lanes.blocks = network.allocate(count)
        for b, block in enumerate(sorted(blocks)):
            lanes.blocks[b], places[block] = block, b
        lanes.rows = self.allocate_blocks(count * domain.capacity)
        memset(lanes.rows, 0xFF, 64 * count * domain.capacity)
        for i in range(domain.degree):
            arc, back = network.arcs + domain.arcs[i], network.arcs + (domain.arcs[i] ^ 1)
            other = self.lanes + arc.target
            first = 32 * places[other.first >> 5] + (other.first & 31)
            for a in range(domain.capacity):
                write(lanes.rows + 8 * count * a, first, other, supports(arc, a))
            for b in range(network.domains[arc.target].capacity):
                conflicts = domain.capacity
                for w in range(domain.words):
                    conflicts -= count_bits(supports(back, b)[w])
                lanes.most_conflicts = max(lanes.most_conflicts, conflicts)
            network.stats.tick(domain.capacity * other.words)

    @cython.cfunc
    def allocate_blocks(self, count: Int) -> Words:
        """Aligned to 64 bytes, with a spare word for `load_word` to run into."""
        address = cython.cast(cython.size_t, self.network.allocate(8 * count + 9))
        return cython.cast(Words, (address + 63) >> 6 << 6)

    @cython.ccall
    def domain_changed(self, tag: Int) -> Any:
        if not 0 <= tag < self.network.variable_count or not self.network.domains[tag].degree:
            return False
        if self.network.domains[tag].size:
            self.network.append(cython.address(self.noted), tag)
        return True

    @cython.ccall
    def relation_changed(self, x: Var, y: Var) -> None:
        for arc in (self.network.arc_between(x, y), self.network.arc_between(y, x)):
            if arc not in self.tightened_set:
                self.tightened_set.add(arc)
                self.network.append(cython.address(self.tightened), arc)

    @cython.ccall
    def abandon(self) -> None:
        for i in range(self.waiting):
            self.lanes[self.queue[i]].queued = 0
        self.waiting = self.noted.size = 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def write(blocks: Words, first: Int, lanes: LanesPtr, bits: Words) -> Int:
    for w in range(lanes.words):
        store_word(blocks, first + 4 * w, bits[w], ALL if w < lanes.words - 1 else lanes.mask)
    return 0
