//! Each of the four engines by itself, on programs whose optimum is known, with no plan and no checker behind it.

use std::sync::Arc;

use approx::assert_abs_diff_eq;
use faer::{Mat, Side};
use fdc_graph::Network;
use fdc_graph::family::Family;
use fdc_graph::symmetry::{BUDGET, Group};
use fdc_problem::{Evidence, Problem, Statement, Tolerance};
use fdc_sdp::{Ending, Engine, Formulation, Goal, Monitor, Plan, Request};

const ENGINES: [Engine; 4] = [Engine::Clarabel, Engine::Native, Engine::LowRank, Engine::Splitting];
const TOLERANCE: Tolerance = Tolerance { absolute: 1.0, relative: 1e-3 };

struct Case {
    network: Network,
    statement: Statement<f64>,
    optimum: f64,
}

impl Case {
    fn new(
        edges: &[(usize, usize)],
        masses: &[f64],
        problem: Problem,
        pins: &[(usize, f64)],
        optimum: f64,
    ) -> Self {
        let network = Network::new((0..masses.len()).map(|node| node.to_string()).collect(), edges).unwrap();
        let statement = Statement::new(problem, masses.into()).pinning(&network, pins.iter().copied());
        Self { network: network.with_masses(masses.into()).unwrap(), statement, optimum }
    }

    /// The trivial group, and the greatest that keeps the pins.
    fn groups(&self) -> [Group; 2] {
        let generators = Group::of(&self.network, BUDGET).generators;
        let reducing = Group::keeping(&self.network, &generators, |edge| self.statement.edge(edge)).unwrap();
        assert!(!reducing.generators.is_empty());
        [Group::trivial(&self.network), reducing]
    }

    /// The SLEM, from all the eigenvalues of M^−½·L·M^−½.
    fn slem(&self, weights: &[f64]) -> f64 {
        let mut matrix = Mat::<f64>::zeros(self.network.node_count(), self.network.node_count());
        for ((u, v), weight) in self.network.edges().zip(weights) {
            for (row, col, sign) in [(u, u, 1.0), (v, v, 1.0), (u, v, -1.0), (v, u, -1.0)] {
                matrix[(row, col)] +=
                    sign * weight / (self.network.mass(row) * self.network.mass(col)).sqrt();
            }
        }
        let values = matrix.self_adjoint_eigenvalues(Side::Lower).unwrap();
        (1.0 - values[1]).max(values[values.len() - 1] - 1.0)
    }

    /// The bound (U − V − Σ w·r)/(U + V) that the vectors put on the SLEM of their own weights.
    fn pairing(&self, Evidence { weights, slow, fast, .. }: &Evidence<f64>) -> f64 {
        let (network, nodes) = (&self.network, 0..self.network.node_count());
        let length = |rows: &[Vec<f64>], u: usize, v: usize| {
            rows[u].iter().zip(&rows[v]).map(|(a, b)| (a - b).powi(2)).sum::<f64>()
        };
        let spread = |rows| {
            let pairs = nodes
                .clone()
                .flat_map(|u| (0..u).map(move |v| network.mass(u) * network.mass(v) * length(rows, u, v)));
            pairs.sum::<f64>() / self.statement.masses().iter().sum::<f64>()
        };
        let energy: f64 = network
            .edges()
            .zip(weights)
            .map(|((u, v), weight)| weight * (length(slow, u, v) - length(fast, u, v)))
            .sum();
        (spread(slow) - spread(fast) - energy) / (spread(slow) + spread(fast))
    }
}

/// Open ranges, floors and capacities, masses, and pins without and with a capacity.
fn cases() -> [Case; 6] {
    let (path, paw) = ([(0, 1), (1, 2), (2, 3)], [(0, 1), (1, 2), (2, 0), (2, 3)]);
    let (spider, star) = ([(0, 1), (0, 2), (0, 3), (3, 4)], [(0, 1), (0, 2), (0, 3), (0, 4)]);
    [
        Case::new(&path, &[1.0; 4], Problem::Fdla, &[], 0.5f64.sqrt()),
        Case::new(&spider, &[1.0; 5], Problem::Fdla, &[], (7.0f64 / 12.0).sqrt()),
        Case::new(&paw, &[1.0; 4], Problem::Fmmc, &[], 7.0 / 11.0),
        Case::new(&path, &[0.5, 1.0, 1.0, 0.5], Problem::Fmmc, &[], 3f64.sqrt().recip()),
        Case::new(&spider, &[1.0; 5], Problem::Fdla, &[(0, 0.4), (1, 0.4), (2, 0.4)], 0.6f64.sqrt()),
        Case::new(&star, &[1.0; 5], Problem::Fmmc, &[(0, 0.3), (1, 0.3)], 0.8),
    ]
}

fn always() -> Monitor {
    Arc::new(|_| true)
}

#[test]
fn each_engine_brackets_the_optimum_with_weights_that_are_allowed() {
    for (place, case) in cases().iter().enumerate() {
        for (group, engine) in case.groups().iter().flat_map(|group| ENGINES.map(|engine| (group, engine))) {
            let formulation = Formulation::new(&case.network, &group.orbits, &case.statement);
            let answer = engine.solve(formulation.program(), TOLERANCE.into(), &always()).unwrap();
            let (evidence, width) = (formulation.lift(&answer, TOLERANCE.into()), TOLERANCE.at(answer.lower));
            let (slem, name) = (case.slem(&evidence.weights), format!("{engine:?} on case {place}"));
            assert!(
                answer.ending == Ending::Met && case.statement.allows(&case.network, &evidence.weights),
                "{name}"
            );
            assert!(
                (case.optimum - width..=case.optimum + 1e-9).contains(&answer.lower),
                "{name}: {}",
                answer.lower
            );
            assert!(
                (case.optimum - 1e-12..=answer.upper + 1e-9).contains(&slem) && slem <= answer.lower + width,
                "{name}: {slem}"
            );
            assert_abs_diff_eq!(case.pairing(&evidence), case.optimum, epsilon = width);
        }
    }
}

#[test]
fn each_engine_stops_when_it_is_told_to() {
    let case = &cases()[1];
    let group = Group::trivial(&case.network);
    let formulation = Formulation::new(&case.network, &group.orbits, &case.statement);
    for (engine, after) in ENGINES.into_iter().flat_map(|engine| [0, 2].map(|after| (engine, after))) {
        let monitor: Monitor = Arc::new(move |report| report.progress.iterations < after);
        let answer = engine.solve(formulation.program(), TOLERANCE.into(), &monitor).unwrap();
        assert_eq!((answer.ending, answer.iterations), (Ending::Told, after), "{engine:?}");
        assert!(answer.lower <= case.optimum, "{engine:?}");
    }
}

#[test]
fn each_engine_ends_once_a_level_is_passed() {
    let case = &cases()[1];
    let group = Group::trivial(&case.network);
    let formulation = Formulation::new(&case.network, &group.orbits, &case.statement);
    let out_of_reach = Goal::from(Tolerance { absolute: 1e-30, relative: 1.0 });
    for engine in ENGINES {
        let solve = |goal| engine.solve(formulation.program(), goal, &always()).unwrap();
        let [above, below] = [
            Goal { lower_above: Some(0.7), ..out_of_reach },
            Goal { upper_below: Some(0.8), ..out_of_reach },
        ]
        .map(solve);
        assert!(above.ending == Ending::Met && above.lower > 0.7, "{engine:?}");
        assert!(below.ending == Ending::Met && below.upper < 0.8, "{engine:?}");
    }
}

#[test]
fn a_plan_refuses_the_engine_that_does_not_fit() {
    let case = &cases()[0];
    let group = Group::trivial(&case.network);
    let formulation = Formulation::new(&case.network, &group.orbits, &case.statement);
    for engine in ENGINES {
        let plan = |fits| {
            let request = Request {
                goal: TOLERANCE.into(),
                engine: Some(engine),
                seconds: 1.0,
                fits,
                proof_shortage: &|_, _| None,
            };
            Plan::new(formulation.program(), request)
        };
        let refusal = plan(&|_| false).err().unwrap();
        let enough = move |bytes| bytes <= refusal.bytes;
        assert_eq!(refusal.engine, Some(engine));
        assert_eq!(plan(&enough).ok().unwrap().run(&always()).unwrap().0, engine);
    }
}

#[test]
fn a_plan_tells_when_memory_has_kept_an_engine_out() {
    let (network, _) = Family::parse("geometric:n=400,edges=2000", None).unwrap().build().unwrap();
    let (group, statement) = (Group::trivial(&network), Statement::new(Problem::Fdla, vec![1.0; 400]));
    let formulation = Formulation::new(&network, &group.orbits, &statement);
    let is_cramped = |limit: f64| {
        let (goal, fits) = (Tolerance::default().into(), &|bytes| bytes <= limit);
        let request =
            Request { goal, engine: None, seconds: f64::INFINITY, fits, proof_shortage: &|_, _| None };
        Plan::new(formulation.program(), request).ok().unwrap().is_cramped()
    };
    assert_eq!([1e9, 1e7].map(is_cramped), [false, true]);
}
