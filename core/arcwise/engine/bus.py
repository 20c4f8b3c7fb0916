"""The event bus: it tells propagators what changed and queues them by priority."""

from typing import Any, TypeAlias

import cython
from cython.cimports.arcwise.engine.bits import (
    BOUNDS,
    FIXED,
    REMOVED,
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


class Plugin:
    """A compiled propagator or order. `attachment.py` keeps Python from misusing one."""

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        _attachment: Any


class Subscriber(Plugin):
    """The optional callbacks of a propagator. They run in mid-change, so they only take notes."""

    def domain_changed(self, tag: Int) -> Any:
        """A variable watched with this tag changed. Return False not to be woken for it."""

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
        tails: Any
        waiting: int
        running: Any
        wants_values: bool
        wants_pairs: bool
        announcer: Any

        def is_watched(self, x: int, events: int) -> bool: ...
        def take(self, ceiling: int) -> Any: ...

    def __cinit__(self) -> None:
        self.ceiling = PRIORITIES
        for priority in range(PRIORITIES):
            self.tails[priority] = self.heads + priority

    def __dealloc__(self) -> None:
        for x in range(self.variable_room):
            free(self.by_variable[x].items)
        free(self.by_variable)
        free(self.on_relations.items)

    def reserve(self, variables: Int) -> None:
        if variables <= self.variable_room:
            return
        size: Int = cython.sizeof(Watchers)
        grown = resize(self.by_variable, self.variable_room * size, variables * size)
        self.by_variable, self.variable_room = cython.cast(WatchersPtr, grown), variables

    def watch(
        self, watchers: WatchersPtr, slot: SlotPtr, events: cython.int, tag: cython.int
    ) -> None:
        if watchers.ends[2] == watchers.room:
            size: Int = cython.sizeof(Watch)
            grown = resize(watchers.items, watchers.room * size, (2 * watchers.room + 2) * size)
            watchers.items, watchers.room = cython.cast(WatchPtr, grown), 2 * watchers.room + 2
        insert(watchers, Watch(slot, events, tag))

    def retract(self, first_number: Int) -> None:
        """Drop the watches, and the places in the queue, of those posted from `first_number` on."""
        for priority in range(PRIORITIES):
            slot, end = self.heads[priority], self.tails[priority]
            done: cython.bint = end == self.heads + priority
            self.tails[priority] = self.heads + priority
            self.waiting &= ~bit(priority)
            while not done:
                done, slot.queued = end == cython.address(slot.next), False
                if slot.number < first_number:
                    enqueue(self, slot)
                slot = slot.next
        for x in range(-1, self.variable_room):
            watchers = self.by_variable + x if x >= 0 else cython.address(self.on_relations)
            count = watchers.ends[2]
            watchers.ends[0] = watchers.ends[1] = watchers.ends[2] = 0
            watchers.leader, watchers.events, watchers.others_events = cython.NULL, 0, 0
            for i in range(count):
                if watchers.items[i].slot.number < first_number:
                    insert(watchers, watchers.items[i])
        if first_number == 0:
            self.wants_values = self.wants_pairs = False

    def schedule(self, slot: SlotPtr) -> cython.void:
        enqueue(self, slot)

    def domain_changed(self, x: Var, events: cython.int) -> cython.int:
        watchers = self.by_variable + x
        items = watchers.items
        for i in range(watchers.ends[2 if events & FIXED else 1 if events & BOUNDS else 0]):
            slot, tag = items[i].slot, items[i].tag
            if not items[i].events & events or not hears(self, slot):
                continue
            if tag < 0 or cython.cast(Subscriber, slot.subscriber).domain_changed(tag) is not False:
                enqueue(self, slot)
        return 0

    def values_removed(self, x: Var, domain: DomainPtr, w: Int, gone: Word) -> cython.int:
        for i in range(self.by_variable[x].ends[0]):
            watch = self.by_variable[x].items[i]
            if watch.events & VALUES and hears(self, watch.slot):
                enqueue(self, watch.slot)
                rest = gone
                while rest:
                    value = domain.values[(w << 6) + lowest_bit(rest)]
                    cython.cast(Subscriber, watch.slot.subscriber).value_removed(x, value)
                    rest &= rest - 1
        return 0

    def relation_changed(self, x: Var, y: Var, added: cython.bint) -> cython.int:
        for i in range(self.on_relations.ends[2]):
            slot = self.on_relations.items[i].slot
            if hears(self, slot):
                enqueue(self, slot)
                if added:
                    cython.cast(Subscriber, slot.subscriber).edge_added(x, y)
                else:
                    cython.cast(Subscriber, slot.subscriber).relation_changed(x, y)
        return 0

    def pair_removed(self, x: Var, v: Value, y: Var, w: Value) -> cython.int:
        for i in range(self.on_relations.ends[2]):
            watch = self.on_relations.items[i]
            if watch.events & VALUES and hears(self, watch.slot):
                cython.cast(Subscriber, watch.slot.subscriber).pair_removed(x, v, y, w)
        return 0

    def flush(self, ceiling: Int) -> cython.int:
        slot = self.take(ceiling)
        while slot != cython.NULL:
            if slot.informed:
                cython.cast(Subscriber, slot.subscriber).abandon()
            slot = self.take(ceiling)
        return 0


@cython.cfunc
@cython.exceptval(check=False)
def insert(watchers: WatchersPtr, watch: Watch) -> cython.void:
    """Put it last in its group. The first of each later group moves to the end of its own."""
    if watchers.ends[2] == 0 and watch.slot.idempotent:
        watchers.leader = watch.slot
    watchers.events |= watch.events
    watchers.others_events |= 0 if watch.slot == watchers.leader else watch.events
    group: Int = 0 if watch.events & REMOVED else 1 if watch.events & BOUNDS else 2
    for later in range(2, group, -1):
        watchers.items[watchers.ends[later]] = watchers.items[watchers.ends[later - 1]]
        watchers.ends[later] += 1
    watchers.items[watchers.ends[group]] = watch
    watchers.ends[group] += 1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def hears(bus: Bus, slot: SlotPtr) -> cython.bint:
    if slot.entailed or slot.priority >= bus.ceiling:
        return False
    return slot != bus.running or not slot.idempotent


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def enqueue(bus: Bus, slot: SlotPtr) -> cython.void:
    if not slot.queued:
        slot.queued = True
        bus.tails[slot.priority][0], bus.tails[slot.priority] = slot, cython.address(slot.next)
        bus.waiting |= bit(slot.priority)
