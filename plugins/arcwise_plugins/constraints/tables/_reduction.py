"""Simple tabular reduction: one pass over the valid rows drops the others and collects supports.

Only changed columns are checked, and only columns with an unsupported value are collected.
Time O(r t) for arity r and t rows, with no masks to store. Lecoutre's STR2, 2011.
"""

import cython
from cython.cimports.arcwise.compiled import Cells, Int, Network, clear_bit, has_bit, next_bit
from cython.cimports.arcwise_plugins.constraints.tables.encoding import TableFilter


@cython.final
@cython.cclass
class TabularReduction(TableFilter):
    cites = local = True
    idempotent = True
    priority = 7

    rows: Cells  # the first `limit[0]` are valid
    limit: Cells
    run: Int
    supported: Cells  # by code: the last run that found it in a valid row
    to_check: Cells  # columns
    to_collect: Cells
    missing: Cells  # by column: how many values still lack a support

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        TableFilter.subscribe(self, network)
        self.limit = network.allocate(self.encoding.rows + 1)
        self.rows, self.limit[0] = self.limit + 1, self.encoding.rows
        for row in range(self.encoding.rows):
            self.rows[row] = row
        self.supported = network.allocate(self.encoding.code_count)
        self.to_check = network.allocate(3 * self.arity)
        self.to_collect, self.missing = self.to_check + self.arity, self.to_check + 2 * self.arity

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        self.run += 1
        checking, collecting = 0, 0
        for j in range(self.arity):
            column = self.columns + j
            if network.domains[column.x].size != column.size:
                self.set_live(network, column, self.present(network, column))
                self.to_check[checking] = j
                checking += 1
            if column.size > 1:
                self.to_collect[collecting], self.missing[j] = j, column.size
                collecting += 1
        collecting = self.reduce(network, checking, collecting)
        if not self.limit[0]:
            return False
        for k in range(collecting):
            column = self.columns + self.to_collect[k]
            for w in range(column.words):
                self.codes[w] = column.live[w]
            code = next_bit(column.live, column.words, -1)
            while code >= 0:
                if self.supported[column.first + code] != self.run:
                    clear_bit(self.codes, code)
                code = next_bit(column.live, column.words, code)
            self.keep_codes(network, column)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def reduce(self, network: Network, checking: Int, collecting: Int) -> Int:
        """Go through the valid rows. Returns how many columns are left in `to_collect`."""
        columns, rows, limit = self.columns, self.rows, self.limit[0]
        network.stats.tick(limit * self.arity)
        for i in range(limit - 1, -1, -1):
            codes = self.encoding.codes + rows[i] * self.arity
            for k in range(checking):
                j = self.to_check[k]
                if codes[j] != columns[j].count and not has_bit(columns[j].live, codes[j]):
                    limit -= 1
                    rows[i], rows[limit] = rows[limit], rows[i]
                    break
            else:
                for k in range(collecting - 1, -1, -1):
                    j = self.to_collect[k]
                    if self.supported[columns[j].first + codes[j]] != self.run:
                        self.supported[columns[j].first + codes[j]] = self.run
                        self.missing[j] -= 1
                        if not self.missing[j] or codes[j] == columns[j].count:
                            collecting -= 1
                            self.to_collect[k] = self.to_collect[collecting]
        network.trail.write(self.limit, limit)
        return collecting
