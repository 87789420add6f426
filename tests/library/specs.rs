//! The named topologies and the random models.

use std::collections::BTreeSet;

use approx::assert_abs_diff_eq;
use fdc::{Network, Options};

use crate::support::{proven, spec};

fn edges(network: &Network) -> BTreeSet<(usize, usize)> {
    let edges: BTreeSet<_> = network.edges().map(|(u, v)| (u.min(v), u.max(v))).collect();
    assert!(edges.len() == network.edge_count() && edges.iter().all(|(u, v)| u != v), "not simple");
    edges
}

fn degrees(network: &Network) -> Vec<usize> {
    let mut degrees = vec![0; network.node_count()];
    edges(network).into_iter().flat_map(<[usize; 2]>::from).for_each(|node| degrees[node] += 1);
    degrees
}

#[track_caller]
fn assert_links(text: &str, nodes: usize, linked: impl Fn(usize, usize) -> bool) {
    let expected: BTreeSet<_> =
        (0..nodes).flat_map(|v| (0..v).map(move |u| (u, v))).filter(|&(u, v)| linked(u, v)).collect();
    assert_eq!((spec(text).node_count(), edges(&spec(text))), (nodes, expected.clone()), "{text}");
    assert_eq!(
        fdc_graph::family::Family::parse(text, None).unwrap().size(),
        (nodes as u128, expected.len() as u128)
    );
}

#[test]
fn named_topologies_meet_their_definitions() {
    for n in 1..=18 {
        for k in 1..=10 {
            assert_links(&format!("ring:n={n},k={k}"), n, |u, v| (v - u).min(n + u - v) <= k);
            assert_links(&format!("small-world:n={n},k={k},p=0"), n, |u, v| (v - u).min(n + u - v) <= k);
        }
        assert_links(&format!("ring:n={n}"), n, |u, v| v - u == 1 || v - u == n - 1);
        assert_links(&format!("exponential:n={n}"), n, |u, v| {
            (v - u).is_power_of_two() || (n + u - v).is_power_of_two()
        });
        assert_links(&format!("wheel:n={}", n + 3), n + 3, |u, v| u == 0 || v - u == 1 || v - u == n + 1);
        assert_links(&format!("barbell:n={n}"), 2 * n, |u, v| u / n == v / n || v - u == 1);
        assert_links(&format!("erdos-renyi:n={n},p=1"), n, |_, _| true);
    }
}

#[test]
fn closed_forms_hold_for_a_ring_and_for_a_torus_with_a_side_of_two() {
    for (text, count) in [
        ("torus:rows=2,cols=2", 4),
        ("torus:rows=2,cols=5", 15),
        ("torus:rows=6,cols=2", 18),
        ("ring:n=7", 7),
    ] {
        let (network, formula) = (spec(text), fdc::formula(&spec(text)).unwrap());
        assert_eq!(
            (edges(&network).len() as u128, formula.classes.iter().map(|class| class.count).sum()),
            (count, count)
        );
        assert_abs_diff_eq!(formula.slem, proven(&network, &Options::default()).slem, epsilon = 1e-7);
        assert_abs_diff_eq!(formula.slem, formula.weights().unwrap().slem().unwrap(), epsilon = 1e-13);
    }
}

#[test]
fn random_models_are_simple_connected_and_of_their_size() {
    for (n, d) in (3..=14).flat_map(|n| (2..n).map(move |d| (n, d))) {
        let drawn = |text: String| {
            let network = spec(&format!("{text},seed={}", n * d));
            assert_eq!(
                Network::from_nodes(0..n, network.edges()).unwrap().edge_count(),
                edges(&network).len()
            );
            network
        };
        if n * d % 2 == 0 {
            assert_eq!(degrees(&drawn(format!("regular:n={n},d={d}"))), vec![d; n]);
        }
        assert_eq!(drawn(format!("scale-free:n={n},m={d}")).edge_count(), d * (n - d));
        assert_eq!(
            drawn(format!("small-world:n={n},k={d},p=0.7")).edge_count(),
            (n * d).min(n * (n - 1) / 2)
        );
        drawn(format!("erdos-renyi:n={n},p=0.2"));
    }
}

#[test]
fn random_models_have_their_statistics() {
    // Each bound is about four standard deviations.
    let dense = spec("erdos-renyi:n=400,p=0.3");
    assert_abs_diff_eq!(dense.edge_count() as f64, 0.3 * 79_800.0, epsilon = 520.0);
    assert!(degrees(&dense).iter().all(|degree| (80..160).contains(degree)));
    let moved =
        edges(&spec("small-world:n=5000,k=2,p=0.1")).difference(&edges(&spec("ring:n=5000,k=2"))).count();
    assert_abs_diff_eq!(moved as f64, 1000.0, epsilon = 120.0);
    // A share 2/(m + 2) of the nodes gain no link after their own.
    let least = degrees(&spec("scale-free:n=20000,m=2")).iter().filter(|&&degree| degree == 2).count();
    assert_abs_diff_eq!(least as f64, 10_000.0, epsilon = 280.0);
}

#[test]
fn a_seed_gives_the_graph_that_it_always_gave() {
    let files = [include_str!("../frozen/random-specs.txt"), include_str!("../frozen/geometric-specs.txt")];
    let samples: Vec<_> = files.into_iter().flat_map(str::lines).collect();
    assert_eq!(samples.len(), 10);
    for (text, stored) in samples.iter().map(|line| line.split_once(' ').unwrap()) {
        let drawn: Vec<_> = spec(text).edges().map(|(u, v)| format!("{u}-{v}")).collect();
        assert_eq!(drawn.join(" "), stored, "{text}");
    }
}

#[test]
fn impossible_specs_and_slips_say_what_to_write() {
    for (text, cause) in [
        ("erdos-renyi:n=100000,p=0.00001", "almost never connected; raise p"),
        ("erdos-renyi:n=2,p=0", "almost never connected"),
        ("erdos-renyi:n=9,p=1.5", "from 0 to 1"),
        ("erdos-renyi:n=9,p=nan", "from 0 to 1"),
        ("erdos-renyi:n=1000000,p=0.5", "past the limit"),
        ("regular:n=9,d=3", "both be odd"),
        ("regular:n=8,d=1", "at least 2"),
        ("regular:n=8,d=8", "less than n"),
        ("scale-free:n=3,m=3", "less than n"),
        ("wheel:n=3", "at least 4"),
        ("erdos_renyi:n=9,p=0.5", "erdos-renyi, regular"),
        ("petersn", "petersen, geometric"),
        ("cycel:9", "path, cycle"),
    ] {
        let error = Network::read(text, &Default::default()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
