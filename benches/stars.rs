//! Five ways to the optimum of a symmetric star, over growing n and m. `stars.py` tabulates and plots them.

use std::hint::black_box;
use std::sync::Arc;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode};
use fdc::{Engine, Formula, Network, Options, ReadOptions, Status, Symmetry};
use fdc_graph::family::{Core, Family, Star};
use fdc_problem::Tolerance;
use fdc_sdp::{Monitor, Stratified};

/// A way to the optimum, and the stars on which it ends within a second or two.
struct Route {
    name: &'static str,
    affords: fn(&Star) -> bool,
    run: fn(&Star) -> f64,
}

const ROUTES: [Route; 5] = [
    Route { name: "formula", affords: |_| true, run: formula },
    Route { name: "stratified", affords: |star| star.m <= 30, run: stratified },
    Route {
        name: "reduced",
        affords: |star| star.n * star.m <= 100_000 && star.m <= 1000,
        run: |star| solve(star, Engine::Auto, Symmetry::Auto),
    },
    Route {
        name: "native",
        affords: |star| star.n * star.m <= 1000,
        run: |star| solve(star, Engine::Native, Symmetry::Off),
    },
    Route {
        name: "clarabel",
        affords: |star| star.n * star.m <= 30,
        run: |star| solve(star, Engine::Clarabel, Symmetry::Off),
    },
];

fn spec(star: &Star) -> String {
    Family::Star(star.clone()).to_string()
}

fn formula(star: &Star) -> f64 {
    Formula::read(spec(star), &ReadOptions::default()).expect("a star has a formula").slem
}

/// The paper's reduced program (16), by Clarabel. It builds no graph and proves nothing.
fn stratified(star: &Star) -> f64 {
    let program = Stratified::new(star).expect("the tails are plain").program();
    let (goal, monitor): (_, Monitor) = (Tolerance { absolute: 1e-7, relative: 1e-3 }, Arc::new(|_| true));
    fdc_sdp::Engine::Clarabel.solve(&program, goal.into(), &monitor).expect("Clarabel solves (16)").upper
}

/// From building the graph to the proof. A network keeps its group, so each run needs a new one.
fn solve(star: &Star, engine: Engine, symmetry: Symmetry) -> f64 {
    let network = Network::read(spec(star), &ReadOptions::default()).expect("the spec is valid");
    let mut options = Options::default();
    (options.engine, options.symmetry) = (engine, symmetry);
    let solution = fdc::solve(&network, &options).expect("the star fits in memory");
    assert_eq!(solution.status, Status::Optimal);
    solution.slem
}

fn sweep(criterion: &mut Criterion, name: &str, star_of: fn(u64) -> (u64, u64)) {
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat);
    for size in [3, 10, 30, 100, 300, 1000, 10_000, 1_000_000] {
        let (n, m) = star_of(size);
        let star = Star { core: Core::Centres(1), n, m, shape: None };
        for route in ROUTES.iter().filter(|route| (route.affords)(&star)) {
            group.bench_function(BenchmarkId::new(route.name, size), |bencher| {
                assert!(((route.run)(&star) - formula(&star)).abs() <= 1e-7, "a wrong answer is not timed");
                bencher.iter(|| (route.run)(black_box(&star)));
            });
        }
    }
}

fn main() {
    let quick = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200));
    let mut criterion = quick.measurement_time(Duration::from_secs(1)).configure_from_args();
    sweep(&mut criterion, "n", |n| (n, 3));
    sweep(&mut criterion, "m", |m| (3, m));
    criterion.final_summary();
}
