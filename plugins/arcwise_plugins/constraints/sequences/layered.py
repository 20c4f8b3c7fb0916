"""Regular and MDD: every value labels an arc on a path through a layered graph.

The automaton, deterministic or not, is unrolled into one layer of arcs for each variable. An
arc dies with its letter or with either of its ends, and a letter or a state dies with its last
arc. Only the layers next to a change are swept, each in time O(live arcs). Pesant, 2004.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

import cython
from cython.cimports.arcwise.compiled import (
    DIFFERENT,
    Cells,
    Int,
    Literal,
    Network,
    Past,
    Propagator,
    Words,
    has_bit,
    lowest_bit,
    next_bit,
    set_bit,
    words_for,
)
from cython.cimports.arcwise_plugins.constraints.inline import (
    clear_words,
    new_words,
    to_cells,
)

if not cython.compiled:  # declared in the .pxd
    Transition: TypeAlias = Any
    Transitions: TypeAlias = Any
    Layer: TypeAlias = Any
    Layers: TypeAlias = Any


@cython.cclass
class LayeredGraph(Propagator):
    cites = local = True
    enforces = "domain"
    exact = True
    priority = 7
    idempotent = True

    constraint: Any
    variables: Sequence[int]
    n: Int
    layers: Layers  # and one more, for the last states
    alphabet: Cells
    letter_words: Int
    sources: Words  # what a sweep has seen
    targets: Words
    letters: Words
    finals: Words
    impossible: cython.bint

    def __init__(self, constraint: Any, variables: Sequence[int]) -> None:
        self.constraint, self.variables, self.n = constraint, variables, len(variables)

    def ends(self) -> tuple[Any, Any]:
        """The states where a path may start, and those where it may end."""
        raise NotImplementedError

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        codes: dict[Any, int] = {}
        leaving: dict[Any, list[Any]] = {}
        for state, value, following in self.constraint.transitions:
            leaving.setdefault(state, []).append((codes.setdefault(value, len(codes)), following))
        self.alphabet = to_cells(network, list(map(network.encode, codes)))
        self.letter_words = words_for(len(codes))
        self.layers = cython.cast(
            Layers, network.allocate((self.n + 1) * cython.sizeof(Layer) // 8)
        )
        starts, finals = self.ends()
        states, widest = list(starts), len(starts)
        for i in range(self.n):
            states = self.unroll(network, i, states, leaving)
            widest = max(widest, len(states))
        last = self.layers + self.n
        last.words = words_for(len(states))
        last.states, last.reached = new_words(network, last.words), new_words(network, last.words)
        self.finals = new_words(network, last.words)
        for number in range(len(states)):
            if states[number] in finals:
                set_bit(last.states, number)
                set_bit(self.finals, number)
        self.impossible = next_bit(last.states, last.words, -1) < 0
        self.sources = new_words(network, words_for(widest))
        self.targets = new_words(network, words_for(widest))
        self.letters = new_words(network, self.letter_words)

    @cython.cfunc
    def unroll(
        self, network: Network, i: Int, states: list[Any], leaving: dict[Any, list[Any]]
    ) -> list[Any]:
        """Make layer i from the arcs that leave `states`, and return the states they reach."""
        layer, most = self.layers + i, 0
        for state in states:
            most += len(leaving.get(state, ()))
        network.stats.tick(20 * most)
        layer.x, layer.size, layer.words = self.variables[i], -1, words_for(len(states))
        layer.arcs = cython.cast(
            Transitions, network.allocate(most * cython.sizeof(Transition) // 8 + 1)
        )
        layer.states = new_words(network, layer.words)
        layer.reached = new_words(network, layer.words)
        layer.letters = new_words(network, self.letter_words)
        network.watch(layer.x)
        reached: dict[Any, int] = {}
        for number in range(len(states)):
            set_bit(layer.states, number)
            for letter, following in leaving.get(states[number], ()):
                if network.has(layer.x, self.alphabet[letter]):
                    target = reached.setdefault(following, len(reached))
                    layer.arcs[layer.live] = Transition(number, letter, target)
                    layer.live += 1
                    set_bit(layer.letters, letter)
        layer.total = layer.live
        return list(reached)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        if self.impossible:
            return False
        layers = self.layers
        for i in range(self.n):
            changed: cython.bint = network.domains[layers[i].x].size != layers[i].size
            if changed and not self.read_domain(network, layers + i):
                return False
            if (changed or layers[i].stale) and not self.sweep(network, i):
                return False
        for i in range(self.n - 1, -1, -1):
            if layers[i].stale and not self.sweep(network, i):
                return False
        return True

    @cython.cfunc
    def read_domain(self, network: Network, layer: Layers) -> cython.bint:
        clear_words(self.letters, self.letter_words)
        letter, found = next_bit(layer.letters, self.letter_words, -1), 0
        while letter >= 0:
            if network.has(layer.x, self.alphabet[letter]):
                set_bit(self.letters, letter)
                found += 1
            letter = next_bit(layer.letters, self.letter_words, letter)
        shrink(network, layer.letters, self.letters, self.letter_words)
        return found == network.domains[layer.x].size or self.drop_strangers(network, layer)

    @cython.cfunc
    def drop_strangers(self, network: Network, layer: Layers) -> cython.bint:
        """Remove the values that label no arc of the layer."""
        values = []
        letter = next_bit(layer.letters, self.letter_words, -1)
        while letter >= 0:
            values.append(network.decode(layer.x, self.alphabet[letter]))
            letter = next_bit(layer.letters, self.letter_words, letter)
        return network.restrict(layer.x, values)

    @cython.cfunc
    def sweep(self, network: Network, i: Int) -> cython.bint:
        layer, after = self.layers + i, self.layers + i + 1
        sources, targets, letters, arcs = self.sources, self.targets, self.letters, layer.arcs
        clear_words(sources, layer.words)
        clear_words(targets, after.words)
        clear_words(letters, self.letter_words)
        live, layer.stale = layer.live, False
        network.stats.tick(live)
        for k in range(live - 1, -1, -1):
            arc = arcs[k]
            if (
                has_bit(layer.letters, arc.letter)
                and has_bit(layer.states, arc.source)
                and has_bit(after.states, arc.target)
            ):
                set_bit(sources, arc.source)
                set_bit(targets, arc.target)
                set_bit(letters, arc.letter)
            else:
                live -= 1
                arcs[k], arcs[live] = arcs[live], arc
        if live == 0:
            return False
        network.trail.write(cython.address(layer.live), live)
        if shrink(network, layer.states, sources, layer.words) and i > 0:
            self.layers[i - 1].stale = True
        after.stale |= shrink(network, after.states, targets, after.words)
        for w in range(self.letter_words):
            gone = layer.letters[w] & ~letters[w]
            while gone:
                network.remove(layer.x, self.alphabet[(w << 6) + lowest_bit(gone)])
                gone &= gone - 1
        shrink(network, layer.letters, letters, self.letter_words)
        network.trail.write(cython.address(layer.size), network.domains[layer.x].size)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """A cut of lost letters between the start and the finals. Gange et al., 2011."""
        past.suppose_not(atom)
        self.reach_forward(past)
        last, leading, later = self.layers + self.n, self.sources, self.targets
        for w in range(last.words):
            if last.reached[w] & self.finals[w]:
                return False
            later[w] = self.finals[w]
        for i in range(self.n - 1, -1, -1):  # `later`: the states that lead on, past the cut so far
            layer = self.layers + i
            clear_words(self.letters, self.letter_words)
            clear_words(leading, layer.words)
            for k in range(layer.total):
                arc = layer.arcs[k]
                crosses = has_bit(later, arc.target) and has_bit(layer.reached, arc.source)
                if crosses and not has_bit(self.letters, arc.letter):
                    set_bit(self.letters, arc.letter)
                    past.cite(layer.x, DIFFERENT, self.alphabet[arc.letter])
            low, high = past.given_low(layer.x), past.given_high(layer.x)
            for k in range(layer.total):
                arc = layer.arcs[k]
                uncut = low <= self.alphabet[arc.letter] <= high
                if uncut and has_bit(later, arc.target) and not has_bit(self.letters, arc.letter):
                    set_bit(leading, arc.source)
            leading, later = later, leading
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def reach_forward(self, past: Past) -> cython.int:
        for state in range(64 * self.layers[0].words):
            set_bit(self.layers[0].reached, state)
        for i in range(self.n):
            layer, following = self.layers + i, self.layers + i + 1
            clear_words(following.reached, following.words)
            for k in range(layer.total):
                arc = layer.arcs[k]
                new = has_bit(layer.reached, arc.source) and not has_bit(
                    following.reached, arc.target
                )
                if new and past.contains(layer.x, self.alphabet[arc.letter]):
                    set_bit(following.reached, arc.target)
        return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def shrink(network: Network, bits: Words, kept: Words, words: Int) -> cython.bint:
    """Reduce a reversible set to a subset of it. True if that changed it."""
    changed = False
    for w in range(words):
        if bits[w] != kept[w]:
            network.trail.write_word(bits + w, kept[w])
            changed = True
    return changed


@cython.cclass
class RegularLayers(LayeredGraph):
    """Regular: domain consistency on the unrolled automaton."""

    serves = "regular"

    def ends(self) -> tuple[Any, Any]:
        return [self.constraint.start], set(self.constraint.finals)


@cython.cclass
class MddLayers(LayeredGraph):
    """MDD: domain consistency on the layers of the diagram."""

    serves = "mdd"

    def ends(self) -> tuple[Any, Any]:
        sources: dict[Any, None] = {}
        targets = set()
        for state, _, following in self.constraint.transitions:
            sources[state] = None
            targets.add(following)
        return [state for state in sources if state not in targets], targets.difference(sources)
