//! The checker's bounds against exact rational arithmetic, on evidence that no engine made.

use std::collections::BTreeMap;

use fdc_graph::Network;
use fdc_graph::symmetry::{BUDGET, Group, Orbits};
use fdc_problem::{Evidence, Problem, Statement};
use fdc_proof::{Blocks, Certificate};
use num_rational::BigRational as Exact;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// A hub with two twin leaves, on a triangle with a tail.
const EDGES: [(usize, usize); 6] = [(0, 1), (0, 2), (0, 3), (0, 4), (3, 4), (4, 5)];
const NODES: usize = 6;

fn exact(value: f64) -> Exact {
    Exact::from_float(value).unwrap()
}

fn network(edges: &[(usize, usize)], masses: Option<Vec<f64>>) -> Network {
    let nodes = edges.iter().map(|&(u, v)| u.max(v) + 1).max().unwrap();
    let network = Network::new((0..nodes).map(|node| node.to_string()).collect(), edges).unwrap();
    masses.into_iter().fold(network, |network, masses| network.with_masses(masses).unwrap())
}

fn distance(rows: &[Vec<f64>], u: usize, v: usize) -> Exact {
    rows[u].iter().zip(&rows[v]).map(|(&a, &b)| (exact(a) - exact(b)).pow(2)).sum()
}

/// At most 2⁻²⁰⁰ under the root.
fn root(square: Exact) -> Exact {
    let unit = exact(2f64.powi(200));
    Exact::from_integer((square * &unit * &unit).to_integer().sqrt()) / unit
}

/// What a certificate of this version proves, but for the roots, whose error is far under a double's.
fn exact_lower(
    network: &Network,
    problem: Problem,
    pinned: &[usize],
    evidence: &Evidence<f64>,
    version: u8,
) -> Exact {
    let (mass, zero) = (|node: usize| exact(network.mass(node)), exact(0.0));
    let spread = |rows| {
        let pairs = (0..NODES).flat_map(|u| (0..u).map(move |v| mass(u) * mass(v) * distance(rows, u, v)));
        pairs.sum::<Exact>() / (0..NODES).map(mass).sum::<Exact>()
    };
    let price = |node: usize| exact(evidence.prices.get(node).copied().unwrap_or(0.0));
    let stretches = EDGES
        .map(|(u, v)| distance(&evidence.slow, u, v) - distance(&evidence.fast, u, v) - price(u) - price(v));
    let orbits = Orbits::generated(network, &evidence.automorphisms).unwrap();
    let excess = |edge: usize| {
        let orbit: Vec<_> =
            (0..EDGES.len()).filter(|&other| orbits.of_edge()[other] == orbits.of_edge()[edge]).collect();
        let mean = orbit.iter().map(|&edge| &stretches[edge]).sum::<Exact>() / exact(orbit.len() as f64);
        match problem {
            _ if pinned.contains(&edge) => zero.clone(),
            Problem::Fmmc => mean.max(zero.clone()),
            _ => mean.clone().max(-mean),
        }
    };
    let row = |node: usize| match problem {
        Problem::Fmmc => mass(node) * network.incident(node).map(|(_, edge)| excess(edge)).max().unwrap(),
        _ => root(
            network.incident(node).map(|(other, edge)| mass(node) * mass(other) * excess(edge).pow(2)).sum(),
        ),
    };
    let free: Exact = if version == 1 {
        (0..EDGES.len()).map(excess).sum()
    } else {
        (0..NODES).map(row).sum::<Exact>() / exact(2.0)
    };
    let held: Exact = pinned.iter().map(|&edge| &stretches[edge] * exact(evidence.weights[edge])).sum();
    let paid: Exact = (0..NODES).map(|node| mass(node) * price(node)).sum();
    let (slow, fast) = (spread(&evidence.slow), spread(&evidence.fast));
    ((&slow - &fast - free - held - paid) / (slow + fast)).clamp(zero.clone(), exact(1.0))
}

/// The eigenvalues of M⁻¹L under a shift, by exact elimination from the last node to the first.
fn count_below(network: &Network, weights: &[f64], shift: &Exact) -> usize {
    let diagonal = |node: usize| BTreeMap::from([(node, -shift * exact(network.mass(node)))]);
    let mut rows: Vec<_> = (0..network.node_count()).map(diagonal).collect();
    for ((u, v), &weight) in network.edges().zip(weights) {
        for (row, col, sign) in [(u, u, 1.0), (v, v, 1.0), (u.max(v), u.min(v), -1.0)] {
            *rows[row].entry(col).or_default() += exact(sign * weight);
        }
    }
    let mut negative = 0;
    while let Some(mut last) = rows.pop() {
        let pivot = last.pop_last().unwrap().1;
        negative += usize::from(pivot < exact(0.0));
        for (&row, above) in &last {
            last.range(..=row)
                .for_each(|(&col, beside)| *rows[row].entry(col).or_default() -= above * beside / &pivot);
        }
    }
    negative
}

fn slem_is_below(network: &Network, weights: &[f64], bound: f64) -> bool {
    count_below(network, weights, &(exact(1.0) - exact(bound))) == usize::from(bound < 1.0)
        && count_below(network, weights, &(exact(1.0) + exact(bound))) == network.node_count()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn bounds_hold_exactly_and_are_tight(
        weights in prop::collection::vec(0.01..0.24, 6),
        noise in prop::collection::vec(-0.1..0.1f64, 18),
        masses in prop::option::of(prop::collection::vec(1.0..3.0f64, 5)),
        offset in prop_oneof![Just(0.0), Just(1e9)],
        (fmmc, pinned, loose) in any::<(bool, bool, bool)>(),
    ) {
        let network = network(&EDGES, masses.map(|masses| [0, 1, 1, 2, 3, 4].map(|place| masses[place]).into()));
        let slow = [-0.3, -1.0, -1.0, 0.1, 0.6, 1.6].iter().zip(&noise).map(|(x, noise)| vec![offset + x + noise, *noise]).collect();
        let fast = noise[6..12].iter().zip([0.3, -0.2, -0.2, 0.0, -0.3, 0.3]).map(|(noise, x)| vec![x + noise - offset]).collect();
        let evidence = Evidence {
            prices: noise[12..].iter().filter(|_| fmmc).map(|price| price.abs()).collect(),
            automorphisms: if pinned { Vec::new() } else { vec![vec![vec![1, 2]]] },
            weights: weights.clone(), slow, fast, budget_price: 0.0,
        };
        let (problem, pinned) = (if fmmc { Problem::Fmmc } else { Problem::Fdla }, if pinned { &[2, 4][..] } else { &[] });
        let statement = Statement::new(problem, (0..NODES).map(|node| network.mass(node)).collect()).pinning(&network, pinned.iter().map(|&edge| (edge, weights[edge])));
        let (certificate, ends) = Certificate::prove(&network, &statement, evidence.clone(), if loose { 2.0 } else { 1e-9 }, &|_| true).unwrap();
        let ([lower, upper], slem) = (certificate.bounds().unwrap(), ends.score());
        let version = if serde_json::to_string(&certificate).unwrap().contains("\"version\":1") { 1 } else { 2 };
        prop_assert!(network.masses().map_or(version == 1 || !loose, |_| version == 2));
        let truth = exact_lower(&network, problem, pinned, &evidence, version);
        prop_assert!(truth > exact(0.0) && exact(lower) <= truth && truth <= exact(lower + 1e-11));
        prop_assert!(slem_is_below(&network, &weights, slem.upper) && !slem_is_below(&network, &weights, slem.lower));
        prop_assert!(upper - slem.lower < 1e-12);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    /// Each graph has more rows than the dense proof is used for, even after its twins are merged.
    #[test]
    fn the_sparse_proof_holds_exactly_and_is_tight(
        picks in prop::collection::vec((any::<usize>(), 1..32u8), 170),
        twins in prop_oneof![Just(2f64.powi(-14)), Just(2f64.powi(-6)), Just(-2f64.powi(-10))],
        scale in prop_oneof![Just(2f64.powi(-8)), Just(2f64.powi(-5))],
        (reduced, massive) in any::<(bool, bool)>(),
    ) {
        let tree = picks.iter().zip(1..).map(|(pick, node)| (pick.0 % node, node));
        let edges: Vec<_> = tree.chain((171..191).map(|leaf| (0, leaf))).chain([(5, 191), (9, 191)]).collect();
        let weights = picks.iter().map(|pick| f64::from(pick.1) * scale).chain([twins; 20]).chain([0.125; 2]);
        let masses = (0..192).map(|node| if node < 171 { 1.0 + f64::from(node % 3) } else { 0.5 });
        let (network, weights) = (network(&edges, massive.then(|| masses.collect())), weights.collect::<Vec<_>>());
        let automorphisms = if reduced { Group::of(&network, BUDGET).generators } else { Vec::new() };
        // Too little memory for the dense proof, so the sparse one must do.
        let slem = Blocks::new(&network, &automorphisms, &weights).unwrap().ends_within(fdc_proof::SHARP, &|bytes| bytes < 5e5).unwrap().score();
        prop_assert!(slem_is_below(&network, &weights, slem.upper) && !slem_is_below(&network, &weights, slem.lower));
        prop_assert!(slem.upper - slem.lower < 1e-9, "{slem:?}");
    }
}
