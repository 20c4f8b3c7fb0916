"""The plugins for tables. Tables with one `Rows` share its encoding and its masks."""

from array import array
from collections.abc import Iterator, Sequence
from itertools import chain, product
from math import prod
from typing import TYPE_CHECKING, Any

from arcwise import ANY, Domain, Rows, Table
from arcwise.plugin import domain_of
from arcwise_plugins.arc.vectors import VectorOptions
from arcwise_plugins.constraints.composite import Composite
from arcwise_plugins.constraints.tables._compact import CompactConflicts, CompactTable
from arcwise_plugins.constraints.tables.clausal import post_table
from arcwise_plugins.constraints.tables.encoding import Encoding
from arcwise_plugins.constraints.tables.packed import PackedTable

if TYPE_CHECKING:
    from arcwise import Network

_MOST_EXPANDED_ROWS = 100_000
_MOST_MASK_BYTES = 2**26
_MASK_WORDS_PER_CELL = 4
_FEW_ROWS = 2048
_MOST_CLAUSAL_ROWS = 64
_MOST_PACKED_ROWS = 2**19
"""Among all the tables, each of which keeps several copies of its own."""


class CompactTables(Composite):
    """Tables of supports or conflicts, starred or not, by Compact-Table."""

    serves = "table"
    enforces = "domain"
    batch = True

    def __init__(self, members: Sequence[tuple[Table, Sequence[int]]]) -> None:
        self.members = members
        self._encodings: dict[Any, Encoding | None] = {}
        self._complements: dict[Any, Rows] = {}
        if any(_expansion(table) > _MOST_EXPANDED_ROWS for table, _ in members):
            self.enforces = "value"

    def subscribe(self, network: "Network") -> None:
        for given, variables in self.members:
            if self._suits_clauses(network, given):
                post_table(network, self._with_fewer_rows(given), variables)
                continue
            table = self._rewritten(given)
            encoding = self._encoding(network, table)
            if encoding is not None and table.allowed:
                network.post(self._filter(variables, encoding), given, variables)
            elif encoding is not None and _masks_fit(encoding):
                network.post(CompactConflicts(variables, encoding), table, variables)
            else:
                post_table(network, table, variables)

    def _suits_clauses(self, network: "Network", table: Table) -> bool:
        return False

    def _with_fewer_rows(self, table: Table) -> Table:
        """Supports that leave few conflicts become those, which need no flags."""
        is_dense = table.allowed and 2 * _tuple_count(table) <= 3 * len(table.rows)
        return self._complement(table) if is_dense and not table.rows.starred else table

    def _complement(self, table: Table) -> Table:
        key = table.rows, tuple(map(domain_of, table.terms))
        if key not in self._complements:
            listed = set(table.rows)
            others = [row for row in product(*key[1]) if row not in listed]
            self._complements[key] = Rows.of(others, len(table.terms))
        return Table(table.terms, self._complements[key], not table.allowed)

    def _rewritten(self, table: Table) -> Table:
        return table

    def _filter(self, variables: Sequence[int], encoding: Encoding) -> Any:
        if _masks_fit(encoding):
            return CompactTable(variables, encoding)
        return _reduction(variables, encoding)

    def _encoding(self, network: "Network", table: Table) -> Encoding | None:
        """None for starred conflicts that stand for too many rows."""
        expands = table.rows.starred and not table.allowed
        key = table.rows, table.allowed, expands and tuple(map(domain_of, table.terms))
        if key not in self._encodings:
            self._encodings[key] = None
            if _expansion(table) <= _MOST_EXPANDED_ROWS:
                rows = table.rows if table.allowed else _plain_rows(table)
                encoding = Encoding(rows, [network.encode(symbol) for symbol in rows.symbols])
                if _masks_fit(encoding):
                    needed = network.stats.memory + 8 * encoding.code_count * encoding.words
                    network.context.limits.require("memory", needed, "the masks of a table")
                self._encodings[key] = encoding
        return self._encodings[key]


class PackedTables(CompactTables):
    """Tables by Compact-Table, and by a word a row once few rows are left: the tuned choice."""

    Options = VectorOptions

    def __init__(
        self, members: Sequence[tuple[Table, Sequence[int]]], options: VectorOptions
    ) -> None:
        super().__init__(members)
        self.vectors = options.vectors
        self.few = min(_FEW_ROWS, max(64, _MOST_PACKED_ROWS // max(1, len(members))))

    def _suits_clauses(self, network: "Network", table: Table) -> bool:
        """A learner gains from a literal for each row, until the clauses slow it down."""
        return network.journal is not None and len(table.rows) <= _MOST_CLAUSAL_ROWS

    def _rewritten(self, table: Table) -> Table:
        """Conflicts that are a good part of few tuples become the supports that they leave."""
        if table.allowed or table.rows.starred:
            return table
        is_dense = _tuple_count(table) <= min(self.few, 8 * len(table.rows))
        return self._complement(table) if is_dense else table

    def _filter(self, variables: Sequence[int], encoding: Encoding) -> Any:
        if _masks_fit(encoding):
            return PackedTable(variables, encoding, self.few, self.vectors)
        return _reduction(variables, encoding)


class ReducedTables(CompactTables):
    """Tables of supports, starred or not, by simple tabular reduction (STR2)."""

    @staticmethod
    def accepts(constraint: Table) -> bool:
        return constraint.allowed

    def _filter(self, variables: Sequence[int], encoding: Encoding) -> Any:
        return _reduction(variables, encoding)


def _tuple_count(table: Table) -> int:
    return prod(domain_of(term).size for term in table.terms)


def _reduction(variables: Sequence[int], encoding: Encoding) -> Any:
    from arcwise_plugins.constraints.tables._reduction import TabularReduction

    return TabularReduction(variables, encoding)


def _masks_fit(encoding: Encoding) -> bool:
    """Masks grow with rows times values, so a table with very many of both goes without."""
    words = encoding.code_count * encoding.words
    in_proportion = _MASK_WORDS_PER_CELL * encoding.rows * encoding.arity
    return words <= max(_MOST_MASK_BYTES // 8, in_proportion)


def _expansion(table: Table) -> int:
    """How many rows its starred conflicts stand for."""
    if table.allowed or not table.rows.starred:
        return 0
    sizes = [domain_of(term).size for term in table.terms]
    return sum(
        prod(size for size, value in zip(sizes, row, strict=True) if value is ANY)
        for row in table.rows
    )


def _plain_rows(table: Table) -> Rows:
    """The rows without stars or repeats, so that they can be counted."""
    rows = table.rows
    if rows.starred:
        domains = [domain_of(term) for term in table.terms]
        expanded = chain.from_iterable(_matches(row, domains) for row in rows)
        return Rows.of(dict.fromkeys(expanded), rows.arity)
    distinct = dict.fromkeys(zip(*[iter(rows.cells)] * rows.arity, strict=True))
    if len(distinct) == len(rows):
        return rows
    return Rows(rows.arity, array("q", chain.from_iterable(distinct)), rows.symbols, starred=False)


def _matches(row: Sequence[Any], domains: Sequence[Domain]) -> Iterator[tuple[Any, ...]]:
    return product(*(d if v is ANY else [v] for v, d in zip(row, domains, strict=True)))
