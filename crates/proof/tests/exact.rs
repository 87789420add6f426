//! The checker's bounds against exact rational arithmetic, on evidence that no engine made.

use fdc_graph::Network;
use fdc_proof::{Certificate, Evidence, Problem};
use num_rational::BigRational as Exact;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const EDGES: [(usize, usize); 6] = [(0, 1), (1, 2), (2, 3), (3, 4), (1, 3), (0, 2)];
const NODES: usize = 5;

fn exact(value: f64) -> Exact {
    Exact::from_float(value).unwrap()
}

fn distance(rows: &[Vec<f64>], u: usize, v: usize) -> Exact {
    rows[u].iter().zip(&rows[v]).map(|(&a, &b)| (exact(a) - exact(b)).pow(2)).sum()
}

fn exact_lower(evidence: &Evidence) -> Exact {
    let spread = |rows| {
        (0..NODES).flat_map(|u| (0..u).map(move |v| distance(rows, u, v))).sum::<Exact>()
            / exact(NODES as f64)
    };
    let price = |node: usize| exact(evidence.prices.get(node).copied().unwrap_or(0.0));
    let term = |(edge, &(u, v)): (usize, &(usize, usize))| {
        let stretch = distance(&evidence.slow, u, v) - distance(&evidence.fast, u, v) - price(u) - price(v);
        match evidence.problem {
            _ if evidence.pinned.contains(&edge) => stretch * exact(evidence.weights[edge]),
            Problem::Fmmc => stretch.max(exact(0.0)),
            _ => stretch.clone().max(-stretch),
        }
    };
    let penalty: Exact = EDGES.iter().enumerate().map(term).chain((0..NODES).map(price)).sum();
    let (slow, fast) = (spread(&evidence.slow), spread(&evidence.fast));
    ((&slow - &fast - penalty) / (slow + fast)).clamp(exact(0.0), exact(1.0))
}

/// Whether sI ± (W − J/n) are both definite, by exact elimination.
fn slem_is_below(weights: &[f64], bound: f64) -> bool {
    [1.0, -1.0].into_iter().all(|sign| {
        let entry = |i, j| if i == j { exact(bound) + exact(sign) } else { exact(0.0) } - exact(sign) / exact(NODES as f64);
        let mut matrix: Vec<Vec<_>> = (0..NODES).map(|i| (0..NODES).map(|j| entry(i, j)).collect()).collect();
        for (&(u, v), &weight) in EDGES.iter().zip(weights) {
            [(u, u, -sign), (v, v, -sign), (u, v, sign), (v, u, sign)].into_iter().for_each(|(i, j, sign)| matrix[i][j] += exact(sign * weight));
        }
        while let Some(last) = matrix.pop() {
            let pivot = &last[matrix.len()];
            if *pivot <= exact(0.0) {
                return false;
            }
            for (row, above) in matrix.iter_mut().zip(&last) {
                row.iter_mut().zip(&last).for_each(|(entry, beside)| *entry -= above * beside / pivot);
            }
        }
        true
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn bounds_hold_exactly_and_are_tight(
        weights in prop::collection::vec(0.0..0.33, 6),
        noise in prop::collection::vec(-0.1..0.1f64, 15),
        offset in prop_oneof![Just(0.0), Just(1e9)],
        (fmmc, pinned) in any::<(bool, bool)>(),
    ) {
        let network = Network::new((0..NODES).map(|node| node.to_string()).collect(), &EDGES).unwrap();
        let slow = [-1.0, -0.5, -0.5, 0.5, 1.5].iter().zip(&noise).map(|(x, noise)| vec![offset + x + noise, *noise]).collect();
        let fast = noise[5..10].iter().zip([0.0, 0.0, 0.0, 0.3, -0.3]).map(|(noise, x)| vec![x + noise - offset]).collect();
        let evidence = Evidence {
            problem: if fmmc { Problem::Fmmc } else { Problem::Fdla },
            prices: noise[10..].iter().filter(|_| fmmc).map(|price| price.abs()).collect(),
            pinned: if pinned { vec![0, 1, 2, 4] } else { vec![2, 4] },
            weights: weights.clone(), slow, fast, automorphisms: Vec::new(),
        };
        let truth = exact_lower(&evidence);
        let (certificate, slem) = Certificate::prove(&network, evidence, &|_| true).unwrap();
        prop_assert!(exact(certificate.lower) <= truth && truth <= exact(certificate.lower + 1e-11));
        prop_assert!(slem_is_below(&weights, slem.upper) && !slem_is_below(&weights, slem.lower));
        prop_assert!(certificate.upper - slem.lower < 1e-12);
    }
}
