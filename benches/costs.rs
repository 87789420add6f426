//! Sets each engine's time against the plan's estimate of it, and fits the factor between the two.
//!
//! The plan compares estimates with each other, so a model needs refitting when its factor parts from the others'.

use std::sync::Arc;
use std::time::Instant;

use fdc_graph::family::Family;
use fdc_graph::symmetry::Orbits;
use fdc_problem::{Problem, Statement, Tolerance};
use fdc_sdp::{Engine, Formulation, Monitor};

/// A time is the least of this many runs.
const RUNS: usize = 3;
const SHARP: Tolerance = Tolerance { absolute: 1e-7, relative: 1e-3 };
const ONE_PERCENT: Tolerance = Tolerance { absolute: 1.0, relative: 1e-2 };

/// Each engine, with a tolerance and with graphs of the kinds that it is for.
const CASES: [(Engine, Tolerance, &str); 4] = [
    (
        Engine::Clarabel,
        SHARP,
        "geometric:n=6,edges=9 geometric:n=12,edges=24 geometric:n=24,edges=60 erdos-renyi:n=30,p=0.5",
    ),
    (
        Engine::Native,
        SHARP,
        "geometric:n=50,edges=90 geometric:n=400,edges=800 scale-free:n=300,m=2 geometric:n=150,edges=2000",
    ),
    (
        Engine::LowRank,
        ONE_PERCENT,
        "geometric:n=2000,edges=4000 geometric:n=30000,edges=75000 scale-free:n=5000,m=2 regular:n=2000,d=8",
    ),
    (
        Engine::Splitting,
        SHARP,
        "erdos-renyi:n=100,p=0.2 erdos-renyi:n=100,p=0.9 erdos-renyi:n=200,p=0.5 erdos-renyi:n=400,p=0.2",
    ),
];

/// Prints the estimated and the measured seconds, and gives the logarithm of their ratio.
fn log_ratio(engine: Engine, tolerance: Tolerance, spec: &str) -> f64 {
    let (network, _) = Family::parse(spec, None).and_then(|family| family.build()).expect("a spec");
    let (orbits, masses) = (Orbits::trivial(&network), vec![1.0; network.node_count()]);
    let formulation = Formulation::new(&network, &orbits, &Statement::new(Problem::Fdla, masses));
    let monitor: Monitor = Arc::new(|_| true);
    let run = |_| {
        let started = Instant::now();
        engine.solve(formulation.program(), tolerance.into(), &monitor).expect("an answer");
        started.elapsed().as_secs_f64()
    };
    let (estimated, measured) = (
        engine.estimate(formulation.program(), tolerance.into()),
        (0..RUNS).map(run).fold(f64::INFINITY, f64::min),
    );
    println!("{engine:?} on {spec}: estimated {estimated:.4} s, measured {measured:.4} s");
    (measured / estimated).ln()
}

fn main() {
    for (engine, tolerance, specs) in CASES {
        let logs: Vec<_> = specs.split(' ').map(|spec| log_ratio(engine, tolerance, spec)).collect();
        let mean = logs.iter().sum::<f64>() / logs.len() as f64;
        let misfit = logs.iter().map(|log| (log - mean).abs()).fold(0.0, f64::max);
        println!(
            "{engine:?}: its model times {:.2} fits each within a factor of {:.2}\n",
            mean.exp(),
            misfit.exp()
        );
    }
}
