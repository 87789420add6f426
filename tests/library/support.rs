//! What the library's tests share.

use fdc::{Engine, Network, Options, Problem, Solution, Status, Symmetry, Weights};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub(crate) const PROBLEMS: [Problem; 2] = [Problem::Fdla, Problem::Fmmc];
pub(crate) const ENGINES: [Engine; 4] =
    [Engine::Native, Engine::Clarabel, Engine::LowRank, Engine::Splitting];
pub(crate) const INTERIOR_POINT: [Engine; 2] = [Engine::Native, Engine::Clarabel];
pub(crate) const FIRST_ORDER: [Engine; 2] = [Engine::LowRank, Engine::Splitting];

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() }
}

pub(crate) fn spec(text: &str) -> Network {
    Network::read(text, &Default::default()).unwrap()
}

pub(crate) fn options(problem: Problem, engine: Engine, symmetry: Symmetry) -> Options {
    let mut options = Options::default();
    (options.problem, options.engine, options.symmetry) = (problem, engine, symmetry);
    options
}

/// The same, with a tolerance that the engine is sure to reach.
pub(crate) fn reachable(problem: Problem, engine: Engine, symmetry: Symmetry) -> Options {
    let mut options = options(problem, engine, symmetry);
    options.within = FIRST_ORDER.contains(&engine).then_some(0.1);
    options
}

/// Solves, and requires a valid proof of optimality.
#[track_caller]
pub(crate) fn proven(network: &Network, options: &Options) -> Solution {
    let solution = fdc::solve(network, options).unwrap();
    let edges: Vec<_> = network.edges().take(60).collect();
    assert_eq!(
        solution.status,
        Status::Optimal,
        "[{}, {}] for {edges:?} with {options:?}",
        solution.lower,
        solution.upper
    );
    assert_eq!(fdc::check(&solution.certificate.to_json()).unwrap().validity, fdc::Validity::Valid);
    solution
}

#[track_caller]
pub(crate) fn assert_overlap(a: &Solution, b: &Solution) {
    assert!(
        a.lower <= b.upper && b.lower <= a.upper,
        "[{}, {}] misses [{}, {}]",
        a.lower,
        a.upper,
        b.lower,
        b.upper
    );
}

/// The eigenvalues of the assembled W, ascending.
pub(crate) fn eigenvalues(weights: &Weights) -> Vec<f64> {
    let matrix = weights.matrix();
    let dense =
        faer::Mat::from_fn(matrix.rows(), matrix.cols(), |i, j| matrix.get(i, j).copied().unwrap_or(0.0));
    dense.self_adjoint_eigenvalues(faer::Side::Lower).unwrap()
}

pub(crate) fn dense_slem(weights: &Weights) -> f64 {
    let values = eigenvalues(weights);
    values[values.len() - 2].max(-values[0])
}

/// A random tree with random further links.
pub(crate) fn connected(most_nodes: usize) -> impl Strategy<Value = Vec<(usize, usize)>> {
    let picks = (
        prop::collection::vec(any::<usize>(), 1..most_nodes),
        prop::collection::vec(any::<(usize, usize)>(), 0..2 * most_nodes),
    );
    picks.prop_map(|(parents, extra)| {
        let nodes = parents.len() + 1;
        let tree = parents.iter().zip(1..).map(|(pick, node)| (pick % node, node));
        tree.chain(extra.iter().map(|(u, v)| (u % nodes, v % nodes))).collect()
    })
}

pub(crate) fn shipped(name: &str, keys: &str) -> String {
    format!("{}/data/families/{name}.toml:{keys}", env!("CARGO_MANIFEST_DIR"))
}

/// A family file with this text, which lasts as long as the value does.
pub(crate) struct Written(tempfile::NamedTempFile);

impl Written {
    pub(crate) fn new(text: &str) -> Self {
        let file = tempfile::Builder::new().suffix(".toml").tempfile().unwrap();
        std::fs::write(&file, text).unwrap();
        Self(file)
    }

    /// A shipped file, with one piece of its text replaced.
    pub(crate) fn edited(name: &str, from: &str, to: &str) -> Self {
        let text = std::fs::read_to_string(shipped(name, "").trim_end_matches(':')).unwrap();
        assert!(text.contains(from));
        Self::new(&text.replace(from, to))
    }

    pub(crate) fn spec(&self, keys: &str) -> String {
        format!("{}:{keys}", self.0.path().display())
    }
}
