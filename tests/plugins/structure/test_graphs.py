"""The graph algorithms against their definitions and networkx."""

import random
from itertools import combinations

import networkx as nx
import pytest

from arcwise_plugins.structure import _graphs
from arcwise_plugins.structure._decomposition import ELIMINATIONS, decompose


def hypergraph(seed):
    rng = random.Random(seed)
    n = rng.randint(4, 25)
    scopes = [rng.sample(range(n), rng.choice([1, 2, 2, 2, 2, 3, 4])) for _ in range(n + seed % 9)]
    graph = nx.empty_graph(n)
    graph.add_edges_from(pair for scope in scopes for pair in combinations(scope, 2))
    return n, scopes, graph


@pytest.mark.parametrize("seed", range(40))
def test_components_width_and_cutset(seed):
    n, scopes, graph = hypergraph(seed)
    assert _graphs.connected_parts(n, scopes) == sorted(map(sorted, nx.connected_components(graph)))
    assert _graphs.width(_graphs.primal_graph(n, scopes)) == max(nx.core_number(graph).values())
    cutset = _graphs.cycle_cutset(n, scopes)
    assert len(set(cutset)) == len(cutset)
    assert nx.is_forest(graph.subgraph(set(graph) - set(cutset)))


@pytest.mark.parametrize("seed", range(20))
def test_no_vertex_of_a_binary_cutset_can_be_spared(seed):
    graph = nx.gnm_random_graph(30, 20 + 3 * seed, seed)
    cutset = _graphs.cycle_cutset(30, list(graph.edges))
    rest = set(graph) - set(cutset)
    assert nx.is_forest(graph.subgraph(rest))
    assert not any(nx.is_forest(graph.subgraph(rest | {x})) for x in cutset)


@pytest.mark.parametrize("elimination", ELIMINATIONS)
@pytest.mark.parametrize("seed", range(30))
def test_the_decomposition_is_the_greedy_one_and_a_join_tree(seed, elimination):
    n, scopes, graph = hypergraph(seed)
    tree = decompose(n, scopes, elimination, lambda: None)
    left, filled = graph.copy(), graph.copy()

    def score(x):
        fill = sum(not left.has_edge(*pair) for pair in combinations(left[x], 2))
        return fill * (elimination == "min-fill"), len(left[x]), x

    for x in sorted(range(n), key=tree.rank.__getitem__):
        assert x == min(left, key=score)
        for each in filled, left:
            each.add_edges_from(list(combinations(left[x], 2)))
        left.remove_node(x)
    bags = [cluster.variables for cluster in tree.clusters]
    assert sorted(map(sorted, bags)) == sorted(map(sorted, nx.find_cliques(filled)))
    assert tree.width == max(map(len, bags)) - 1
    seen = set()
    for variables, shared, parent in tree.clusters:
        assert set(variables) & seen == set(variables[:shared])
        assert set(variables[:shared]) <= set(bags[parent] if parent >= 0 else ())
        seen |= set(variables)
