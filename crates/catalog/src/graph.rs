//! Orders and cycles. An edge points from a consumer to its provider.

use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    fmt,
    hash::Hash,
    iter::{once, successors},
};

use petgraph::{algo::kosaraju_scc, graphmap::DiGraphMap};

/// The order in which apps start.
pub(crate) struct Order<N> {
    /// Each level needs only the levels before it.
    pub(crate) levels: Vec<Vec<N>>,
    /// The edges that the levels respect: all but the soft ones that lie on a cycle.
    pub(crate) edges: BTreeSet<(N, N)>,
}

/// A path that leads back to its first node.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cycle<N> {
    pub(crate) first: N,
    rest: Vec<N>,
}

impl<N: Copy> Cycle<N> {
    pub(crate) fn edges(&self) -> impl Iterator<Item = (N, N)> {
        let rest = self.rest.iter().copied();
        once(self.first).chain(rest.clone()).zip(rest.chain(once(self.first)))
    }
}

impl<N: Copy + fmt::Display> fmt::Display for Cycle<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.first.fmt(f)?;
        self.edges().try_for_each(|(_, next)| write!(f, " -> {next}"))
    }
}

/// Sorts nodes into levels, providers first. An edge's flag says that it is hard: it must be
/// respected even on a cycle. Fails with a cycle of hard edges if there is one.
pub(crate) fn order<N: Copy + Ord + Hash>(
    nodes: impl IntoIterator<Item = N>,
    edges: &[(N, N, bool)],
) -> Result<Order<N>, Cycle<N>> {
    let whole: DiGraphMap<N, ()> = edges.iter().map(|&(from, to, _)| (from, to)).collect();
    let mut component = BTreeMap::new();
    for (index, members) in kosaraju_scc(&whole).into_iter().enumerate() {
        component.extend(members.into_iter().map(|node| (node, index)));
    }
    let edges: BTreeSet<_> = edges
        .iter()
        .filter(|(from, to, hard)| *hard || component.get(from) != component.get(to))
        .map(|&(from, to, _)| (from, to))
        .collect();
    if let Some(cycle) = cycles(edges.iter().copied()).into_iter().next() {
        return Err(cycle);
    }

    let mut graph: DiGraphMap<N, ()> = edges.iter().copied().collect();
    for node in nodes {
        graph.add_node(node);
    }
    // With no cycles each component is one node, and they come out providers first.
    let mut depths: BTreeMap<N, usize> = BTreeMap::new();
    for node in kosaraju_scc(&graph).into_iter().flatten() {
        let deepest = graph.neighbors(node).filter_map(|provider| depths.get(&provider)).max();
        depths.insert(node, deepest.map_or(0, |depth| depth + 1));
    }
    let mut levels: BTreeMap<usize, Vec<N>> = BTreeMap::new();
    for (node, depth) in depths {
        levels.entry(depth).or_default().push(node);
    }
    Ok(Order { levels: levels.into_values().collect(), edges })
}

/// One shortest cycle through the least node of each tangle.
pub(crate) fn cycles<N: Copy + Ord + Hash>(
    edges: impl IntoIterator<Item = (N, N)>,
) -> Vec<Cycle<N>> {
    let graph: DiGraphMap<N, ()> = edges.into_iter().collect::<BTreeSet<_>>().into_iter().collect();
    let tangles = kosaraju_scc(&graph).into_iter().map(BTreeSet::from_iter);
    let mut cycles: Vec<_> = tangles.filter_map(|members| cycle_in(&graph, &members)).collect();
    cycles.sort();
    cycles
}

fn cycle_in<N: Copy + Ord + Hash>(
    graph: &DiGraphMap<N, ()>,
    members: &BTreeSet<N>,
) -> Option<Cycle<N>> {
    let start = *members.first()?;
    let mut reached_from = BTreeMap::new();
    let mut queue = VecDeque::from([start]);
    while let Some(node) = queue.pop_front() {
        for next in graph.neighbors(node).filter(|next| members.contains(next)) {
            if next == start {
                let back = successors(Some(node), |node| reached_from.get(node).copied());
                let mut rest: Vec<_> = back.filter(|node| *node != start).collect();
                rest.reverse();
                return Some(Cycle { first: start, rest });
            }
            reached_from.entry(next).or_insert_with(|| {
                queue.push_back(next);
                node
            });
        }
    }
    None
}
