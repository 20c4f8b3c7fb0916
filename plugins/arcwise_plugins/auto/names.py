"""Who keeps a name that two plugins claim.

An installed plugin may be older than a built-in that came after the first release, so such a
built-in gives way. Any other clash is left to be an error.
"""

from arcwise.plugin import Component

_FIRST_RELEASE = {
    "propagator": """
        ac-lanes ac1 ac2001 ac3 ac3bit ac3rm ac4 ac6 adaptive all-equal alldiff alldiff-bounds
        alldiff-lists alldiff-matching alldiff-matrix alldiff-value balance-counts
        cardinality-counting cardinality-flow channel circuit compact-table count-domain
        cumulative dac1 dpc1 element-domain expression-table generic i-consistency inverse
        knapsack-sums lex linear-bounds maximum-bounds maxrpc mdd minimum-bounds nc no-overlap
        no-overlap-boxes nvalues-greedy ordered packed-table packing-loads pc1 pc2 pc4 pc5
        precedence primitives regular rpc sac str2 watched-literals within
    """,
    "constraint": """
        all-different all-different-lists all-different-matrix all-equal any balance bin-packing
        cardinality channel circuit clause count cumulative element expression inverse knapsack
        lex linear maximum mdd minimum n-values no-overlap no-overlap-boxes ordered precedence
        regular table within
    """,
    "strategy": """
        annealing annotated-search auto bj bm breakout bt cbj cycle-cutset dac fc fc-cbj gbj
        generate-and-test hill-climbing lns mac min-conflicts portfolio split tabu tree
        tree-clustering
    """,
    "variable-order": """
        annotated brelaz deg dom dom-cacd dom-cacd-rate dom-deg dom-wdeg input max-cardinality
        min-width promise random
    """,
    "value-order": """
        annotated max min min-conflicts promise random
    """,
    "reformulation": """
        binarize cliques components interchangeability value-symmetry
    """,
    "conflict-counter": """
        all-different clause expression linear
    """,
    "reader": """
        dimacs-cnf dimacs-col flatzinc xcsp2 xcsp3
    """,
    "suffix": """
        cnf col fzn xml
    """,
    "writer": """
        xcsp3
    """,
    "output": """
        flatzinc json text xcsp
    """,
    "generator": """
        colouring domino model-b model-rb partial-k-tree pigeons quasigroup queens
    """,
    "executor": """
        dask local
    """,
    "command": """
        check compare explain generate info minizinc new-plugin plugins propagate solve trace
        verify
    """,
}
"""By kind. This list is closed: a new built-in never joins it."""


def claimants(found: list[Component]) -> list[Component]:
    return [one for one in found if not _gives_way(one)] or found


def _gives_way(one: Component) -> bool:
    return (
        one.distribution == "arcwise" and one.name not in _FIRST_RELEASE.get(one.kind, "").split()
    )
