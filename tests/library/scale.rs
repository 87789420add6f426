//! The first-order engines against the native one and against closed forms, and the plan that picks among them.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use fdc::{
    Candidate, Cause, Engine, Masses, Method, Monitor, Network, Options, Pins, Problem, Status, Symmetry,
    Validity,
};
use serde_json::{Value, json};

use crate::support::{FIRST_ORDER, PROBLEMS, assert_overlap, dense_slem, options, proven, spec};

fn within(percent: f64, mut options: Options) -> Options {
    options.within = Some(percent);
    options
}

/// A tree, a mesh, a graph with hubs, and an expander.
fn kinds(seed: u32) -> [Network; 4] {
    ["scale-free:n=45,m=1", "geometric:n=40,edges=110", "scale-free:n=40,m=2", "regular:n=36,d=5"]
        .map(|model| spec(&format!("{model},seed={seed}")))
}

fn with_seeded_masses(network: &Network) -> Network {
    let masses = (0..network.node_count()).map(|node| 1.0 + (node * node % 7) as f64);
    network.with_masses(&Masses::Nodes(masses.collect())).unwrap()
}

#[test]
fn the_engines_overlap_on_each_kind_of_graph() {
    for (seed, problem, symmetry) in [
        (1, Problem::Fdla, Symmetry::Off),
        (2, Problem::Fmmc, Symmetry::Off),
        (3, Problem::Fdla, Symmetry::On),
        (4, Problem::Fmmc, Symmetry::On),
    ] {
        for network in kinds(seed) {
            let native = proven(&network, &options(problem, Engine::Native, symmetry));
            for engine in FIRST_ORDER {
                assert_overlap(&native, &proven(&network, &within(0.5, options(problem, engine, symmetry))));
            }
        }
    }
}

#[test]
fn they_overlap_with_pins() {
    for (network, problem) in kinds(5).into_iter().zip(PROBLEMS.into_iter().cycle()) {
        let pinned = |engine| {
            let mut options = options(problem, engine, Symmetry::Auto);
            options.pins = Pins::new([(0, 0.02), (7, 0.1), (20, 0.05)]);
            options
        };
        let native = proven(&network, &pinned(Engine::Native));
        for engine in FIRST_ORDER {
            let solution = proven(&network, &within(1.0, pinned(engine)));
            assert_overlap(&native, &solution);
            assert_eq!((solution.pinned, solution.weights.values()[7]), (3, 0.1));
        }
    }
}

#[test]
fn all_four_overlap_with_masses() {
    for (network, problem) in
        ["scale-free:n=14,m=2,seed=1", "star:n=7,m=2"].map(spec).into_iter().zip(PROBLEMS)
    {
        let network = with_seeded_masses(&network);
        let native = proven(&network, &options(problem, Engine::Native, Symmetry::Off));
        for engine in [Engine::Clarabel, Engine::LowRank, Engine::Splitting] {
            assert_overlap(&native, &proven(&network, &within(0.1, options(problem, engine, Symmetry::On))));
        }
        let mut forged: Value = serde_json::from_str(&native.certificate.to_json()).unwrap();
        forged["masses"][3] = json!(1.01 * forged["masses"][3].as_f64().unwrap());
        assert_eq!(fdc::check(&forged.to_string()).unwrap().validity, Validity::Invalid);
    }
}

#[test]
fn unreduced_paths_tori_and_stars_land_on_their_closed_forms() {
    for network in
        ["path:n=2", "complete:n=6", "path:n=1500", "torus:rows=20,cols=30", "star:n=30,m=20"].map(spec)
    {
        let optimum = fdc::formula(&network).unwrap().slem;
        let solution = proven(&network, &within(0.1, options(Problem::Fdla, Engine::LowRank, Symmetry::Off)));
        assert!(solution.lower <= optimum + 1e-15 && optimum <= solution.upper, "{optimum}");
    }
}

#[test]
fn a_single_node_and_a_wholly_pinned_graph_have_their_slem_bracketed() {
    for (engine, problem) in
        FIRST_ORDER.into_iter().flat_map(|engine| PROBLEMS.map(|problem| (engine, problem)))
    {
        let mut options = within(1.0, options(problem, engine, Symmetry::Auto));
        assert_eq!(proven(&spec("path:n=1"), &options).upper, 0.0);
        // The Laplacian's eigenvalues are 0.7 ± √0.13, so only the dual vectors can lift the lower bound to the SLEM.
        options.pins = Pins::new([(0, 0.3), (1, 0.4)]);
        let (pinned, slem) = (proven(&spec("path:n=3"), &options), 0.3 + 0.13f64.sqrt());
        assert_eq!((pinned.variables, pinned.weights.values()), (0, &[0.3, 0.4][..]));
        assert!(
            (slem - 0.01 * (1.0 - slem)..=slem).contains(&pinned.lower)
                && (slem..slem + 1e-12).contains(&pinned.upper)
        );
    }
}

#[test]
fn auto_picks_the_engine_for_the_kind_of_graph_and_repeats_itself() {
    for (graph, engine) in [
        ("geometric:n=100,edges=200,seed=1", Engine::Native),
        ("erdos-renyi:n=70,p=0.5,seed=1", Engine::Splitting),
        ("geometric:n=2000,edges=3000,seed=1", Engine::LowRank),
    ] {
        let [first, second] = [(); 2].map(|()| proven(&spec(graph), &Options::default()));
        assert_eq!(first.engine, engine, "{graph}");
        assert_eq!(first.weights.values(), second.weights.values());
    }
}

#[test]
fn a_slow_engine_gives_way() {
    // It mixes fast, so splitting starts; but its nodes of least degree make that crawl.
    let starts = Arc::new(AtomicUsize::new(0));
    let (mut options, counted) = (Options::default(), starts.clone());
    options.monitor = Some(Monitor::new(move |progress| {
        counted.fetch_add(usize::from(progress.iterations == 0), Ordering::Relaxed);
        true
    }));
    let solution = proven(&spec("scale-free:n=80,m=12,seed=1"), &options);
    assert_eq!((solution.engine, starts.load(Ordering::Relaxed)), (Engine::Native, 2));
}

#[test]
fn an_interrupted_first_order_solve_has_usable_weights_and_a_true_bracket() {
    let network = spec("geometric:n=60,edges=150,seed=2");
    let metropolis = Candidate::Method(Method::Metropolis).weights(&network).unwrap().slem().unwrap();
    let optimum = proven(&network, &Options::default());
    for (engine, after) in
        [(Engine::LowRank, 0), (Engine::LowRank, 30), (Engine::LowRank, 230), (Engine::Splitting, 3)]
    {
        let (mut options, last) = (options(Problem::Fdla, engine, Symmetry::Auto), Arc::new(Mutex::new(0)));
        let seen = last.clone();
        options.monitor = Some(Monitor::new(move |progress| {
            *seen.lock().unwrap() = progress.iterations;
            progress.iterations < after
        }));
        let stopped = fdc::solve(&network, &options).unwrap();
        assert_eq!(
            (stopped.status, stopped.cause, *last.lock().unwrap()),
            (Status::Stopped, Some(Cause::Interrupted), after)
        );
        assert_overlap(&stopped, &optimum);
        assert!(
            stopped.slem <= metropolis + 1e-12 && (after < 200 || stopped.lower > 2.0 * optimum.lower - 1.0)
        );
    }
}

#[test]
fn a_tolerance_out_of_reach_ends_by_itself() {
    let mut options = options(Problem::Fdla, Engine::LowRank, Symmetry::Off);
    options.tol = 1e-13;
    let solution = fdc::solve(&spec("geometric:n=40,edges=90"), &options).unwrap();
    assert_eq!(solution.cause, Some(Cause::Stalled));
    assert!(solution.upper - solution.lower < 1e-3 * (1.0 - solution.lower));
}

/// The first pins ask Lanczos for more digits than a double has. The others leave no gap to measure errors by.
#[test]
fn pins_and_tolerances_that_rounding_defeats_end_by_themselves() {
    let network = Network::from_edges([(0, 1), (0, 4), (1, 2), (1, 3), (2, 4), (3, 4)]).unwrap();
    for pins in [vec![(0, 0.5), (2, 0.5), (5, 0.5)], vec![(0, 0.0), (1, 0.0)], vec![(0, -0.5), (1, 0.25)]] {
        let mut options = Options::default();
        (options.pins, options.tol) = (Pins::new(pins), 1e-14);
        let reference = fdc::solve(&network, &options).unwrap();
        for engine in FIRST_ORDER {
            options.engine = engine;
            assert_overlap(&reference, &fdc::solve(&network, &options).unwrap());
        }
    }
}

/// Its factor is too full to use, so the weights' spectrum comes from long runs of Lanczos alone.
#[test]
fn the_low_rank_engine_closes_in_on_an_expander() {
    let network = spec("erdos-renyi:n=600,p=0.03,seed=1");
    let solution = proven(&network, &within(0.2, options(Problem::Fdla, Engine::LowRank, Symmetry::Off)));
    let witness = proven(&network, &within(0.2, options(Problem::Fdla, Engine::Splitting, Symmetry::Off)));
    assert_overlap(&solution, &witness);
    assert!((dense_slem(&solution.weights) - solution.slem).abs() < 1e-10);
    assert!(solution.engine == Engine::LowRank && solution.iterations < 1500, "{}", solution.iterations);
}

#[test]
fn the_native_engine_builds_on_what_the_low_rank_one_found() {
    let network = spec("geometric:n=110,edges=1100,seed=1");
    for problem in PROBLEMS {
        let [warm, cold] = [Engine::Auto, Engine::Native]
            .map(|engine| proven(&network, &options(problem, engine, Symmetry::Off)));
        assert_overlap(&warm, &cold);
        assert!(
            warm.engine == Engine::Native && warm.iterations < cold.iterations,
            "{} {}",
            warm.iterations,
            cold.iterations
        );
    }
}

/// Its error all but stops falling at twice the tolerance, and the native engine would take twenty times as long.
#[test]
fn the_low_rank_engine_is_patient_where_the_next_is_far_slower() {
    let solution = proven(&spec("small-world:n=3000,k=2,p=0.02,seed=11"), &Options::default());
    assert_eq!(solution.engine, Engine::LowRank);
}

/// Most of its steps are in single precision, and reuse old eigenvectors.
#[test]
fn splitting_goes_far_past_single_precision_in_few_steps() {
    let network = spec("erdos-renyi:n=60,p=0.5,seed=2");
    let mut options = options(Problem::Fdla, Engine::Splitting, Symmetry::Off);
    options.tol = 1e-10;
    let solution = proven(&network, &options);
    assert!(
        solution.iterations < 200 && (dense_slem(&solution.weights) - solution.slem).abs() < 1e-12,
        "{}",
        solution.iterations
    );
}

#[test]
fn a_solve_that_is_stopped_early_has_a_bracket_worth_having() {
    let network = spec("geometric:n=3000,edges=6000,seed=1");
    for (after, share) in [(1, 0.9), (100, 0.2)] {
        let mut options = within(0.01, options(Problem::Fdla, Engine::LowRank, Symmetry::Off));
        options.monitor = Some(Monitor::new(move |progress| progress.iterations < after));
        let stopped = fdc::solve(&network, &options).unwrap();
        assert!(
            stopped.upper - stopped.lower < share * (1.0 - stopped.lower),
            "{after}: {} {}",
            stopped.lower,
            stopped.upper
        );
    }
}
