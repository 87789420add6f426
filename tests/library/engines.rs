//! The engines against each other, against published optima, and on hard graphs.

use std::time::Duration;

use approx::assert_abs_diff_eq;
use fdc::{Candidate, Engine, ErrorKind, Method, Monitor, Network, Options, Problem, Status, Symmetry};
use proptest::prelude::*;

use crate::support::{
    ENGINES, INTERIOR_POINT, PROBLEMS, assert_overlap, connected, dense_slem, options, proven, reachable,
    seeded, spec,
};

fn clique(nodes: std::ops::Range<usize>) -> impl Iterator<Item = (usize, usize)> {
    nodes.clone().flat_map(move |v| (nodes.start..v).map(move |u| (u, v)))
}

#[test]
fn published_optima_hold_for_every_engine() {
    let cvx = [
        (1, 2),
        (2, 3),
        (3, 4),
        (1, 5),
        (2, 8),
        (2, 4),
        (5, 6),
        (5, 7),
        (3, 7),
        (4, 8),
        (6, 7),
        (7, 8),
        (2, 7),
    ];
    let cvx = Network::from_edges(cvx).unwrap();
    for (network, problem, optimum) in [
        (spec("petersen"), Problem::Fdla, 3.0 / 7.0),
        (spec("path:n=11"), Problem::Fdla, (std::f64::consts::PI / 11.0).cos()),
        (Network::from_edges([(0, 1), (1, 2), (2, 0), (2, 3)]).unwrap(), Problem::Fmmc, 7.0 / 11.0),
        (cvx.clone(), Problem::Fdla, 0.643331403),
        (cvx, Problem::Fmmc, 0.680960676),
        (spec("path:n=1"), Problem::Fmmc, 0.0),
        (spec("path:n=1"), Problem::Fdla, 0.0),
        (spec("path:n=2"), Problem::Fdla, 0.0),
    ] {
        for (engine, symmetry) in
            ENGINES.into_iter().flat_map(|engine| [(engine, Symmetry::On), (engine, Symmetry::Off)])
        {
            let solution = proven(&network, &reachable(problem, engine, symmetry));
            assert!(
                solution.lower - 2e-9 <= optimum && optimum <= solution.upper + 2e-9,
                "{optimum} by {engine:?}"
            );
        }
    }
}

#[test]
fn hard_graphs_reach_the_tolerance() {
    let barbell = clique(0..12).chain((11..40).map(|v| (v, v + 1))).chain(clique(40..52));
    let hubs = (2..200).map(|leaf| (leaf % 2, leaf)).chain([(0, 200), (200, 1)]);
    let shared_twins = (2..80).flat_map(|twin| [(0, twin), (1, twin)]).chain([(0, 80), (80, 81), (1, 82)]);
    let networks = [
        barbell.collect::<Vec<_>>(),
        hubs.collect(),
        shared_twins.collect(),
        clique(0..24).skip(2).collect(),
    ];
    let specs =
        ["path:n=250", "complete:n=25", "bipartite:a=12,b=20", "star:n=40,m=4", "geometric:n=200,edges=500"];
    for network in
        networks.map(|edges| Network::from_edges(edges).unwrap()).into_iter().chain(specs.map(spec))
    {
        for problem in PROBLEMS {
            let [reduced, whole] = [Symmetry::On, Symmetry::Off]
                .map(|symmetry| proven(&network, &options(problem, Engine::Native, symmetry)));
            assert_overlap(&reduced, &whole);
            assert_abs_diff_eq!(whole.slem, dense_slem(&whole.weights), epsilon = 1e-11);
        }
    }
}

#[test]
fn a_stopped_solve_has_usable_weights_and_a_true_bracket() {
    let network = spec("geometric:n=40,edges=90");
    let metropolis = Candidate::Method(Method::Metropolis).weights(&network).unwrap().slem().unwrap();
    for (problem, engine) in
        PROBLEMS.into_iter().flat_map(|problem| INTERIOR_POINT.map(|engine| (problem, engine)))
    {
        let optimum = proven(&network, &options(problem, Engine::Native, Symmetry::Auto));
        let [mut timed, mut watched] = [(); 2].map(|()| options(problem, engine, Symmetry::Auto));
        timed.time_limit = Some(Duration::ZERO);
        watched.monitor = Some(Monitor::new(|progress| progress.iterations < 3));
        for (stopped, iterations) in
            [(timed, 0), (watched, 3)].map(|(options, most)| (fdc::solve(&network, &options).unwrap(), most))
        {
            assert_eq!((stopped.status, stopped.iterations), (Status::Stopped, iterations));
            assert_overlap(&stopped, &optimum);
            assert!(stopped.slem <= metropolis + 1e-12);
        }
    }
}

#[test]
fn a_problem_too_large_for_memory_is_refused_with_the_way_out() {
    for (engine, nodes) in [(Engine::Clarabel, 3000), (Engine::Native, 500_000), (Engine::Splitting, 500_000)]
    {
        let error =
            fdc::solve(&spec(&format!("path:n={nodes}")), &options(Problem::Fdla, engine, Symmetry::Off))
                .unwrap_err();
        assert!(error.kind() == ErrorKind::Memory && error.to_string().contains("Engine::Auto"), "{error}");
    }
}

#[test]
fn the_relative_tolerance_binds_where_the_gap_is_small() {
    let solution = proven(&spec("star:n=5000,m=20"), &Options::default());
    assert!(solution.upper - solution.lower <= 1e-3 * (1.0 - solution.lower) && 1.0 - solution.lower < 5e-5);
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_engines_agree_and_fmmc_is_never_below_fdla(edges in connected(11)) {
        let network = Network::from_edges(edges).unwrap();
        let [fdla, fmmc] = PROBLEMS.map(|problem| INTERIOR_POINT.map(|engine| proven(&network, &options(problem, engine, Symmetry::Off))));
        assert_overlap(&fdla[0], &fdla[1]);
        assert_overlap(&fmmc[0], &fmmc[1]);
        prop_assert!(fdla[0].lower <= fmmc[0].upper);
        for solution in fmmc {
            let matrix = solution.weights.matrix();
            prop_assert!(matrix.data().iter().all(|&entry| entry >= 0.0));
            prop_assert!(matrix.outer_iterator().all(|row| row.data().iter().sum::<f64>() == 1.0));
        }
    }

    #[test]
    fn relabelling_changes_nothing_and_an_edge_never_hurts(edges in connected(25), extra in any::<(usize, usize)>()) {
        let solve = |edges: Vec<(usize, usize)>| proven(&Network::from_edges(edges).unwrap(), &Options::default());
        let original = solve(edges.clone());
        assert_overlap(&original, &solve(edges.iter().rev().map(|&(u, v)| (v * 37 % 101, u * 37 % 101)).collect()));
        let nodes = original.weights.network().node_count();
        prop_assert!(solve([edges, vec![(extra.0 % nodes, extra.1 % nodes)]].concat()).lower <= original.upper);
    }

    #[test]
    fn reducing_by_planted_symmetry_keeps_the_optimum(branch in connected(5), turns in 2..5usize, twist in 0..5usize, twins in 0..3usize) {
        // Copies of a branch in a ring, joined with a twist so that often only rotations remain.
        let size = branch.iter().map(|&(u, v)| u.max(v)).max().unwrap() + 1;
        let copy = |turn: usize| {
            let (base, next) = (turn * (size + twins), (turn + 1) % turns * (size + twins));
            let twins = (0..twins).flat_map(move |twin| [(base, base + size + twin), (base + 1, base + size + twin)]);
            branch.iter().map(move |&(u, v)| (base + u, base + v)).chain(twins).chain([(base, next + twist % size)])
        };
        let network = Network::from_edges((0..turns).flat_map(copy)).unwrap();
        for problem in PROBLEMS {
            let whole = proven(&network, &options(problem, Engine::Native, Symmetry::Off));
            for reduced in INTERIOR_POINT.map(|engine| proven(&network, &options(problem, engine, Symmetry::On))) {
                assert_overlap(&whole, &reduced);
                prop_assert!(reduced.variables < whole.variables || network.edge_count() == 1);
                assert_abs_diff_eq!(reduced.slem, dense_slem(&reduced.weights), epsilon = 1e-11);
            }
        }
    }
}
