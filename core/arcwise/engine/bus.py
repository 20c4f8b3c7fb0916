"""The event bus: it tells propagators what changed and queues them by priority."""

from typing import Any, TypeAlias

import cython
from cython.cimports.arcwise.engine.bits import (
    VALUES,
    DomainPtr,
    Int,
    Value,
    Var,
    Word,
    bit,
    lowest_bit,
)
from cython.cimports.arcwise.engine.trail import resize
from cython.cimports.libc.stdlib import free

if not cython.compiled:  # declared in the .pxd
    Slot: TypeAlias = Any
    SlotPtr: TypeAlias = Any
    Watch: TypeAlias = Any
    WatchPtr: TypeAlias = Any
    Watchers: TypeAlias = Any
    WatchersPtr: TypeAlias = Any
    PRIORITIES = 32


class Subscriber:
    """The optional callbacks of a propagator. They run in mid-change, so they only take notes."""

    def domain_changed(self, tag: Int) -> None:
        """A variable watched with this tag changed."""

    def value_removed(self, x: Var, value: Value) -> None:
        """A variable watched for `VALUES` lost this value."""

    def relation_changed(self, x: Var, y: Var) -> None:
        """The relation between x and y lost pairs."""

    def pair_removed(self, x: Var, v: Value, y: Var, w: Value) -> None:
        """x = v no longer goes with y = w."""

    def edge_added(self, x: Var, y: Var) -> None:
        """x and y became neighbours, under a relation that so far allows everything."""

    def abandon(self) -> None:
        """Propagation failed or was undone: forget the notes not yet acted on."""


class Bus:
    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        by_variable: Any
        variable_room: int
        on_relations: Any
        heads: Any
        waiting: int
        running: Any
        wants_values: bool
        wants_pairs: bool
        announcer: Any

        def hears(self, slot: Any) -> bool: ...
        def schedule(self, slot: Any) -> None: ...

    def __cinit__(self) -> None:
        self.ceiling = PRIORITIES

    def __dealloc__(self) -> None:
        for x in range(self.variable_room):
            free(self.by_variable[x].items)
        free(self.by_variable)
        free(self.on_relations.items)

    def reserve(self, variables: Int) -> None:
        size: Int = cython.sizeof(Watchers)
        grown = resize(self.by_variable, self.variable_room * size, variables * size)
        self.by_variable, self.variable_room = cython.cast(WatchersPtr, grown), variables

    def watch(
        self, watchers: WatchersPtr, slot: SlotPtr, events: cython.int, tag: cython.int
    ) -> None:
        if watchers.count == watchers.room:
            size: Int = cython.sizeof(Watch)
            grown = resize(watchers.items, watchers.room * size, (2 * watchers.room + 2) * size)
            watchers.items, watchers.room = cython.cast(WatchPtr, grown), 2 * watchers.room + 2
        watchers.items[watchers.count] = Watch(slot, events, tag)
        watchers.count += 1

    def retract(self, first_number: Int) -> None:
        """Drop the watches of the propagators posted from `first_number` on."""
        for x in range(-1, self.variable_room):
            watchers = self.by_variable + x if x >= 0 else cython.address(self.on_relations)
            kept = 0
            for i in range(watchers.count):
                if watchers.items[i].slot.number < first_number:
                    watchers.items[kept] = watchers.items[i]
                    kept += 1
            watchers.count = kept
        if first_number == 0:
            self.wants_values = self.wants_pairs = False

    def domain_changed(self, x: Var, events: cython.int) -> cython.int:
        for i in range(self.by_variable[x].count):
            watch = self.by_variable[x].items[i]
            if watch.events & events and self.hears(watch.slot):
                self.schedule(watch.slot)
                if watch.tag >= 0:
                    cython.cast(Subscriber, watch.slot.subscriber).domain_changed(watch.tag)
        return 0

    def values_removed(self, x: Var, domain: DomainPtr, w: Int, gone: Word) -> cython.int:
        for i in range(self.by_variable[x].count):
            watch = self.by_variable[x].items[i]
            if watch.events & VALUES and self.hears(watch.slot):
                rest = gone
                while rest:
                    value = domain.values[(w << 6) + lowest_bit(rest)]
                    cython.cast(Subscriber, watch.slot.subscriber).value_removed(x, value)
                    rest &= rest - 1
        return 0

    def relation_changed(self, x: Var, y: Var, added: cython.bint) -> cython.int:
        for i in range(self.on_relations.count):
            slot = self.on_relations.items[i].slot
            if self.hears(slot):
                self.schedule(slot)
                if added:
                    cython.cast(Subscriber, slot.subscriber).edge_added(x, y)
                else:
                    cython.cast(Subscriber, slot.subscriber).relation_changed(x, y)
        return 0

    def pair_removed(self, x: Var, v: Value, y: Var, w: Value) -> cython.int:
        for i in range(self.on_relations.count):
            watch = self.on_relations.items[i]
            if watch.events & VALUES and self.hears(watch.slot):
                cython.cast(Subscriber, watch.slot.subscriber).pair_removed(x, v, y, w)
        return 0

    def take(self, ceiling: Int) -> SlotPtr:
        """The next propagator to run among the priorities below `ceiling`, or NULL."""
        eligible = self.waiting & (bit(ceiling) - 1)
        if not eligible:
            return cython.NULL
        priority = lowest_bit(eligible)
        slot = self.heads[priority]
        self.heads[priority], slot.queued = slot.next, False
        if slot.next == cython.NULL:
            self.waiting &= ~bit(priority)
        return slot

    def flush(self, ceiling: Int) -> cython.int:
        slot = self.take(ceiling)
        while slot != cython.NULL:
            if slot.informed:
                cython.cast(Subscriber, slot.subscriber).abandon()
            slot = self.take(ceiling)
        return 0
