//! Limits on the weights, and connectivity: known optima, the agreement of the engines, and the proofs.

use approx::assert_abs_diff_eq;
use fdc::{
    Candidate, Costs, Engine, ErrorKind, Limits, Masses, Method, Network, Options, Pins, Problem, Ranges,
    Solution, Status, Symmetry, Validity, Verdict,
};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::{
    ENGINES, Written, assert_overlap, connected, eigenvalues, proven, reachable, seeded, spec,
};

const OPEN: f64 = f64::INFINITY;
/// A sum is kept to within this.
const EASING: f64 = 1.1e-12;

fn asking(problem: Problem, set: impl FnOnce(&mut Limits)) -> Options {
    let mut options = Options::default();
    options.problem = problem;
    set(&mut options.limits);
    options
}

fn no_self_loops(problem: Problem) -> Options {
    asking(problem, |limits| limits.self_weights = Some(Ranges::all(0.0..=0.0)))
}

/// The options once for each engine, the one of many digits included.
fn by_each_engine(options: &Options) -> impl Iterator<Item = Options> {
    let mut exact = options.clone();
    exact.digits = Some(20);
    let with = |engine| {
        let mut chosen = reachable(options.problem, engine, Symmetry::Auto);
        (chosen.limits, chosen.pins) = (options.limits.clone(), options.pins.clone());
        chosen
    };
    ENGINES.map(with).into_iter().chain([exact])
}

#[track_caller]
fn assert_optimum(graph: &str, options: &Options, optimum: f64) {
    for options in by_each_engine(options) {
        let Solution { lower, upper, engine, .. } = proven(&spec(graph), &options);
        assert!(
            lower - 1e-11 <= optimum && optimum <= upper + 1e-11,
            "{graph}: [{lower}, {upper}] by {engine:?}"
        );
    }
}

/// Requires a valid proof of a conflict, and gives its reason.
#[track_caller]
fn conflict(network: &Network, options: &Options) -> String {
    let solution = fdc::solve(network, options).unwrap();
    let check = fdc::check(&solution.certificate.to_json()).unwrap();
    assert!(
        solution.status == Status::Infeasible && check.validity == Validity::Valid && check.infeasible,
        "{options:?}"
    );
    let weights = &solution.weights;
    assert!(weights.values().is_empty() && solution.slem.is_nan());
    assert_eq!((weights.matrix().nnz(), weights.iteration(0.5).nnz()), (0, 0));
    for error in [weights.slem().err(), weights.figures().err(), weights.encode(fdc::Format::Csv).err()] {
        assert_eq!(error.map(|error| error.kind()), Some(fdc::ErrorKind::Infeasible));
    }
    solution.reason.unwrap()
}

#[test]
fn connectivity_has_its_known_optima() {
    let connectivity = asking(Problem::Connectivity, |_| ());
    for n in [2.0, 5.0, 12.0] {
        assert_optimum(&format!("path:n={n}"), &connectivity, 12.0 / (n * (n + 1.0)));
    }
    for (graph, lambda2) in
        [("petersen", 2.0), ("cycle:n=6", 1.0), ("bipartite:a=2,b=5", 2.0), ("complete:n=7", 7.0)]
    {
        assert_optimum(graph, &connectivity, lambda2);
    }
    // With a cap on every edge there is no budget, and each edge takes all that it may.
    let capped = asking(Problem::Connectivity, |limits| limits.edge_weights = Some(Ranges::all(0.0..=300.0)));
    assert_optimum("path:n=3", &capped, 300.0);
}

#[test]
fn a_semidefinite_w_is_the_optimum_scaled() {
    for graph in ["star:n=3,m=2", "wheel:n=7", "erdos-renyi:n=10,p=0.4"] {
        let mut exact = Options::default();
        exact.digits = Some(16);
        let s = proven(&spec(graph), &exact).slem;
        assert_optimum(
            graph,
            &asking(Problem::Fdla, |limits| limits.min_eigenvalue = Some(0.0.into())),
            2.0 * s / (1.0 + s),
        );
    }
}

#[test]
fn a_least_eigenvalue_binds_only_above_the_optimum() {
    // The free optimum is 3/7, and the Laplacian's eigenvalues are 2w and 5w.
    for (least, optimum) in
        [(-2.0, 3.0 / 7.0), (-0.9, 3.0 / 7.0), (-3.0 / 7.0, 3.0 / 7.0), (-0.25, 0.5), (0.5, 0.8)]
    {
        assert_optimum(
            "petersen",
            &asking(Problem::Fdla, |limits| limits.min_eigenvalue = Some(least.into())),
            optimum,
        );
    }
}

#[test]
fn no_self_loops_is_an_equation() {
    for problem in [Problem::Fdla, Problem::Fmmc] {
        assert_optimum("cycle:n=5", &no_self_loops(problem), (std::f64::consts::PI / 5.0).cos());
        assert_optimum("complete:n=6", &no_self_loops(problem), 0.2);

        let never = fdc::solve(&spec("cycle:n=6"), &no_self_loops(problem)).unwrap();
        assert!(never.status == Status::Stopped && never.reason.unwrap().contains("do not converge"));
        assert!(never.lower > 1.0 - 1e-8 && never.upper >= 1.0 - EASING);

        let large = proven(&spec("geometric:n=60,edges=240,seed=2"), &no_self_loops(problem));
        assert!(
            large.weights.matrix().diag().iter().all(|(_, own)| own.abs() <= EASING) && large.iterations < 30
        );
    }
}

#[test]
fn limits_that_fit_only_before_rounding_are_no_conflict() {
    // Three times the double 0.1 is over 0.3, and five times 0.2 is over 1.
    let star = asking(Problem::Fdla, |limits| {
        (limits.edge_weights, limits.self_weights) =
            (Some(Ranges::all(0.1..=OPEN)), Some(Ranges::all(0.7..=OPEN)));
    });
    assert_abs_diff_eq!(proven(&spec("star:n=3,m=1"), &star).slem, 0.9, epsilon = 1e-9);
    let full = asking(Problem::Fmmc, |limits| limits.edge_weights = Some(Ranges::all(0.2..=OPEN)));
    assert_abs_diff_eq!(proven(&spec("star:n=5,m=1"), &full).slem, 0.8, epsilon = 1e-9);
    // The least eigenvalue leaves no room either, since W has the eigenvalue 0 whatever its weights are.
    let lazy = asking(Problem::Fdla, |limits| {
        (limits.self_weights, limits.min_eigenvalue) = (Some(Ranges::all(0.5..=0.5)), Some(0.0.into()));
    });
    assert_abs_diff_eq!(proven(&spec("cycle:n=6"), &lazy).slem, 0.75, epsilon = 1e-7);
}

#[test]
fn a_conflict_is_proven_and_named() {
    let star = Network::from_edges([("hub", "a"), ("hub", "b"), ("hub", "c")]).unwrap();
    for options in [Problem::Fdla, Problem::Fmmc].map(no_self_loops).iter().flat_map(by_each_engine) {
        let reason = conflict(&star, &options);
        assert!(reason.contains("\"hub\"") && reason.contains("\"c\""), "{reason}");
    }
    let edges = |problem, range| asking(problem, |limits| limits.edge_weights = Some(Ranges::all(range)));
    assert!(conflict(&star, &edges(Problem::Fmmc, 0.4..=OPEN)).contains("edges (\"hub\", \"a\")"));
    assert!(conflict(&star, &edges(Problem::Fmmc, -1.0..=-0.1)).contains("fmmc"));
    assert!(conflict(&star, &edges(Problem::Fdla, 2.0..=3.0)).contains("converge"));
    assert!(conflict(&star, &edges(Problem::Fdla, 0.6..=0.7)).contains("converge"));
    assert!(conflict(&star, &edges(Problem::Connectivity, 2.0..=OPEN)).contains("budget"));

    let mut pinned = edges(Problem::Fdla, 0.0..=0.2);
    pinned.pins = Pins::new([(1, 0.3)]);
    assert!(conflict(&star, &pinned).contains("(\"hub\", \"b\")"));
    // A W with no trace cannot be semidefinite.
    let mut traceless = no_self_loops(Problem::Fdla);
    traceless.limits.min_eigenvalue = Some(0.0.into());
    assert!(conflict(&spec("wheel:n=30"), &traceless).contains("least eigenvalue"));
}

#[test]
fn a_conflict_in_a_large_graph_names_only_its_own_nodes() {
    let ring = (0..2000).flat_map(|node| [1, 2].map(|step| (node, (node + step) % 2000)));
    let network = Network::from_edges(ring.chain([(700, 2000), (700, 2001)])).unwrap();
    let reason = conflict(&network, &no_self_loops(Problem::Fmmc));
    assert!(
        reason.ends_with("nodes \"2000\", \"2001\"; the lower limit on the self-weight of node \"700\""),
        "{reason}"
    );
}

#[test]
fn only_the_symmetry_of_the_limits_is_used() {
    let ring = spec("cycle:n=12");
    let costly = asking(Problem::Connectivity, |limits| {
        limits.costs = Some(Costs::each((0..12).map(|edge| if edge == 0 { 5.0 } else { 1.0 })))
    });
    let lazy = asking(Problem::Fmmc, |limits| {
        limits.self_weights =
            Some(Ranges::each((0..12).map(|node| if node % 6 == 0 { 0.6..=1.0 } else { -OPEN..=OPEN })));
    });
    for (mut options, variables) in [(costly, 7), (lazy, 3)] {
        options.symmetry = Symmetry::On;
        let reduced = proven(&ring, &options);
        options.symmetry = Symmetry::Off;
        assert_eq!(reduced.variables, variables);
        assert_overlap(&reduced, &proven(&ring, &options));
    }
}

#[test]
fn low_rank_stops_where_the_limits_cut_the_graph() {
    let network = Network::from_edges([(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (0, 4)]).unwrap();
    let network = network.with_masses(&Masses::Nodes(vec![3.0, 1.0, 1.0, 3.0, 3.0, 0.5])).unwrap();
    let mut options = asking(Problem::Connectivity, |limits| {
        let ranges = [((0, 1), -OPEN..=2.0), ((1, 2), 0.0..=0.0), ((0, 4), 0.0..=0.0)];
        (limits.edge_weights, limits.budget) = (Some(Ranges::by_ends(ranges)), Some(2.0.into()));
    });
    (options.engine, options.symmetry) = (Engine::LowRank, Symmetry::Off);
    let solution = fdc::solve(&network, &options).unwrap();
    assert_eq!((solution.cause, solution.lower), (Some(fdc::Cause::Cut), 0.0));
}

#[test]
fn low_rank_takes_limits_on_a_large_graph() {
    let network = spec("geometric:n=1500,edges=3000");
    for mut options in [
        asking(Problem::Connectivity, |_| ()),
        asking(Problem::Fmmc, |limits| limits.self_weights = Some(Ranges::all(0.2..=OPEN))),
        asking(Problem::Fdla, |limits| {
            (limits.min_eigenvalue, limits.budget) = (Some(0.0.into()), Some(200.0.into()))
        }),
    ] {
        (options.engine, options.within) = (Engine::LowRank, Some(1.0));
        proven(&network, &options);
    }
}

/// Whether the certificate is valid after this change.
fn survives(solution: &Solution, change: impl FnOnce(&mut Value)) -> bool {
    let mut certificate: Value = serde_json::from_str(&solution.certificate.to_json()).unwrap();
    change(&mut certificate);
    fdc::check(&certificate.to_string()).unwrap().validity == Validity::Valid
}

#[test]
fn a_certificate_with_a_limit_removed_or_moved_is_rejected() {
    // Each limit binds. Beside it stand its key, the place of its first number, and a looser and a tighter number.
    let cases = [
        (
            asking(Problem::Fdla, |l| l.edge_weights = Some(Ranges::all(0.0..=0.125))),
            "edge_weights",
            "/0/1",
            [0.25, 0.0625],
        ),
        (
            asking(Problem::Fmmc, |l| l.self_weights = Some(Ranges::all(0.5..=OPEN))),
            "loads",
            "/0/1",
            [0.75, 0.25],
        ),
        (asking(Problem::Fdla, |l| l.budget = Some(0.5.into())), "budget", "", [0.75, 0.25]),
        (
            asking(Problem::Fdla, |l| l.min_eigenvalue = Some(0.0.into())),
            "min_eigenvalue",
            "",
            [-0.125, 0.125],
        ),
        (asking(Problem::Connectivity, |l| l.budget = Some(8.0.into())), "budget", "", [9.0, 7.0]),
        (no_self_loops(Problem::Fmmc), "loads", "/0/1", [2.0, 2.0]),
    ];
    for (mut options, key, place, moves) in cases {
        for digits in [None, Some(20)] {
            (options.digits, options.symmetry) = (digits, Symmetry::Off);
            let solution = fdc::solve(&spec("star:n=4,m=1"), &options).unwrap();
            assert!(survives(&solution, |certificate| assert_eq!(certificate["version"], 3)));
            assert!(!survives(&solution, |certificate| certificate["version"] = json!(2)));
            assert!(!survives(&solution, |certificate| drop(
                certificate.as_object_mut().unwrap().remove("limits")
            )));
            assert!(!survives(&solution, |certificate| drop(
                certificate["limits"].as_object_mut().unwrap().remove(key)
            )));
            assert!(!survives(&solution, |certificate| certificate["limits"]["unknown"] = json!(1)));
            // FMMC has its own limit of 1 on a load, so the conflict would outlast a looser one.
            for moved in moves.into_iter().filter(|_| solution.status == Status::Optimal) {
                let change = |certificate: &mut Value| {
                    *certificate["limits"][key].pointer_mut(place).unwrap() = json!(moved)
                };
                assert!(!survives(&solution, change), "{key} at {moved}");
            }
        }
    }
}

#[test]
fn a_certificate_cannot_claim_more_than_its_numbers_show() {
    let mut options = asking(Problem::Connectivity, |_| ());
    options.symmetry = Symmetry::On;
    let solution = proven(&spec("path:n=5"), &options);
    for (key, value) in [
        ("lower", json!(0.4001)),
        ("upper", json!(0.3999)),
        ("budget_price", json!(-1)),
        ("problem", json!("fdla")),
    ] {
        assert!(!survives(&solution, |certificate| certificate[key] = value), "{key}");
    }
    assert!(!survives(&solution, |certificate| certificate["limits"]["costs"] = json!([1, 1, 1, 0.5])));
    assert!(!survives(&solution, |certificate| {
        certificate["infeasible"] = json!(true);
        certificate.as_object_mut().unwrap().retain(|key, _| key != "lower" && key != "upper");
    }));
}

#[test]
fn verify_judges_weights_against_the_limits() {
    let (path, halves) = (spec("path:n=4"), Candidate::Edges(vec![0.5; 3]));
    let verdict = |candidate: &Candidate, options: &Options| {
        let result = fdc::verify(&path, candidate, options).unwrap();
        assert_eq!(fdc::check(&result.certificate.to_json()).unwrap().validity, Validity::Valid);
        (result.verdict, result.reason.unwrap_or_default())
    };
    for (mut options, words) in [
        (asking(Problem::Fdla, |limits| limits.edge_weights = Some(Ranges::all(0.0..=0.4))), "at most 0.4"),
        (asking(Problem::Fdla, |limits| limits.self_weights = Some(Ranges::all(0.2..=OPEN))), "at least 0.2"),
        (asking(Problem::Fdla, |limits| limits.budget = Some(1.0.into())), "budget"),
        (asking(Problem::Fdla, |limits| limits.min_eigenvalue = Some(0.0.into())), "eigenvalue"),
        (asking(Problem::Connectivity, |limits| limits.budget = Some(1.25.into())), "budget"),
    ] {
        let best = proven(&path, &options).weights;
        assert_eq!(verdict(&Candidate::Matrix(best.matrix()), &options).0, Verdict::Optimal);
        for digits in [None, Some(20)] {
            options.digits = digits;
            let (found, reason) = verdict(&halves, &options);
            assert!(found == Verdict::Infeasible && reason.contains(words), "{reason}");
            assert_eq!(verdict(&Candidate::Edges(vec![0.125; 3]), &options).0, Verdict::Suboptimal);
        }
    }
    // These lie exactly on their limits.
    let mut spent = asking(Problem::Connectivity, |limits| limits.budget = Some(10.0.into()));
    let mut semidefinite = asking(Problem::Fdla, |limits| limits.min_eigenvalue = Some(0.0.into()));
    for digits in [None, Some(30)] {
        (spent.digits, semidefinite.digits) = (digits, digits);
        assert_eq!(verdict(&Candidate::Edges(vec![3.0, 4.0, 3.0]), &spent).0, Verdict::Optimal);
        let result = fdc::verify(&spec("petersen"), &Candidate::Edges(vec![0.2; 15]), &semidefinite).unwrap();
        assert_eq!(result.verdict, Verdict::Optimal);
    }
    assert_eq!(verdict(&halves, &no_self_loops(Problem::Fmmc)).0, Verdict::Infeasible);
}

#[test]
fn the_figures_are_those_of_w() {
    let solution = proven(&spec("small-world:n=64,k=2,p=0.2"), &Options::default());
    let (figures, s, values) = (&solution.figures, solution.slem, eigenvalues(&solution.weights));
    let own: Vec<_> = solution.weights.matrix().diag().to_dense().to_vec();
    assert_abs_diff_eq!(figures.least_eigenvalue.unwrap(), values[0], epsilon = 1e-12);
    assert_eq!(figures.least_self_weight, own.iter().copied().reduce(f64::min));
    assert_eq!(figures.negative_self_weights, Some(26));
    assert_abs_diff_eq!(figures.condition.unwrap(), (1.0 + s) / (1.0 - s), epsilon = 1e-5);
    assert_abs_diff_eq!(figures.momentum_rate.unwrap(), s / (1.0 + (1.0 - s * s).sqrt()), epsilon = 1e-6);
    assert_abs_diff_eq!(figures.momentum_step.unwrap(), 1.0 + figures.momentum.unwrap(), epsilon = 1e-6);

    // With one side of its triangle pinned at 0, this graph is a star.
    let (paw, mut options) =
        (Network::from_edges([(0, 1), (1, 2), (2, 0), (2, 3)]).unwrap(), Options::default());
    options.pins = Pins::new([(0, 0.0)]);
    let figures = proven(&paw, &options).figures;
    assert_eq!((figures.unused_edges, figures.negative_edges), (Some(1), Some(0)));
}

#[test]
fn a_comparison_marks_what_breaks_a_limit() {
    let (wheel, given) = (spec("wheel:n=8"), Candidate::Edges(vec![0.05; 14]));
    let options = asking(Problem::Fdla, |limits| limits.min_eigenvalue = Some(0.0.into()));
    let methods = fdc::compare_with(&wheel, Some(&given), 1e-6, &options).unwrap().methods;
    let found: Vec<_> = methods.iter().map(|speed| (speed.method, speed.feasible)).collect();
    assert_eq!(
        found[2..],
        [(Method::MaxDegree, false), (Method::BestConstant, false), (Method::Given, true)]
    );

    let methods =
        fdc::compare(&spec("path:n=5"), 1e-6, &asking(Problem::Connectivity, |_| ())).unwrap().methods;
    let even = 2.0 - 2.0 * (std::f64::consts::PI / 5.0).cos();
    assert_abs_diff_eq!(methods[2].ratio.unwrap(), 0.4 / even, epsilon = 1e-6);
}

#[test]
fn a_family_file_states_its_limits() {
    let text = |claim: &str| {
        let head = "version = 1\nproblem = 'connectivity'\nparameters = { n = '2..7' }\nindices = { i = '1..n - 1' }\nbudget = '2*(n - 1)'";
        Written::new(&format!(
            "{head}\n{claim}\n[[edge]]\nlink = 'p[i] -- p[i + 1]'\ncost = 2\nweight = '6*i*(n - i)/(n*(n + 1))'"
        ))
    };
    let options = asking(Problem::Connectivity, |_| ());
    for (claim, verdict) in
        [("lambda2 = '12/(n*(n + 1))'", Verdict::Optimal), ("lambda2 = '12/n^2'", Verdict::Refuted)]
    {
        let file = text(claim);
        let family = fdc::FamilyFile::read(file.spec("n=2..7"), &Default::default()).unwrap();
        assert_eq!(fdc::verify_family(&family, &options, |_, _| ()).unwrap().verdict, verdict);
        assert!(
            fdc::prove_family(&family, &options, |_, _| ())
                .unwrap_err()
                .to_string()
                .contains("does not take limits")
        );
    }
    let file = text("");
    let richer = asking(Problem::Connectivity, |limits| limits.budget = Some(16.0.into()));
    assert_abs_diff_eq!(
        proven(&spec(&file.spec("n=5")), &richer).figures.lambda2.unwrap(),
        0.8,
        epsilon = 1e-6
    );
    assert_eq!(
        fdc::discover(&spec(&file.spec("n=5")), &Options::default()).unwrap_err().kind(),
        ErrorKind::Input
    );
}

/// Limits that some weights keep, which are near Metropolis weights, so that there is no conflict.
#[derive(Clone, Debug)]
struct Case {
    edges: Vec<(usize, usize)>,
    problem: Problem,
    /// Whether there are masses, a pin, ranges of edges and of nodes, a budget and a least eigenvalue.
    kinds: [bool; 6],
    /// Each limit lies this share of its size from those weights.
    room: f64,
    noise: Vec<f64>,
}

impl Case {
    fn network(&self) -> Network {
        let network = Network::from_edges(self.edges.clone()).unwrap();
        let masses =
            Masses::Nodes(self.noise.iter().take(network.node_count()).map(|noise| 0.5 + noise).collect());
        if self.kinds[0] { network.with_masses(&masses).unwrap() } else { network }
    }

    fn options(&self, room: f64) -> Options {
        let (network, [_, pin, edges, nodes, budget, floor]) = (self.network(), self.kinds);
        let inner = Candidate::Method(Method::Metropolis).weights(&network).unwrap();
        let around =
            |(value, noise): (f64, &f64)| value * (1.0 - room * noise)..=value * (1.0 + room * (1.0 - noise));
        let (weights, has_w) = (inner.values(), self.problem.has_slem());
        let mut options = asking(self.problem, |limits| {
            limits.edge_weights =
                edges.then(|| Ranges::each(weights.iter().copied().zip(&self.noise).map(around)));
            let own = inner.matrix().diag().to_dense().to_vec();
            limits.self_weights =
                (nodes && has_w).then(|| Ranges::each(own.into_iter().zip(&self.noise).map(around)));
            let costs: Vec<_> =
                self.noise.iter().rev().take(weights.len()).map(|noise| 0.2 + noise).collect();
            let spent: f64 = costs.iter().zip(weights).map(|(cost, weight)| cost * weight).sum();
            (limits.budget, limits.costs) =
                (budget || !has_w).then(|| ((spent * (1.0 + room / 4.0)).into(), Costs::each(costs))).unzip();
            let least = inner.figures().unwrap().least_eigenvalue.filter(|_| floor && has_w);
            limits.min_eigenvalue = least.map(|least| (least - room / 4.0).into());
        });
        options.pins = Pins::new(pin.then_some((0, weights[0])));
        options
    }
}

fn cases() -> impl Strategy<Value = Case> {
    let problems = prop::sample::select(vec![Problem::Fdla, Problem::Fmmc, Problem::Connectivity]);
    (connected(8), problems, any::<[bool; 6]>(), 0.1..0.8, prop::collection::vec(0.0..1.0, 30))
        .prop_map(|(edges, problem, kinds, room, noise)| Case { edges, problem, kinds, room, noise })
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_engines_agree_under_random_limits(case in cases()) {
        let (network, options) = (case.network(), case.options(case.room));
        let reference = proven(&network, &options);
        for options in by_each_engine(&options) {
            match (fdc::solve(&network, &options), options.engine) {
                (Ok(solution), Engine::LowRank | Engine::Splitting) => assert_overlap(&reference, &solution),
                (Err(declined), Engine::Splitting) => prop_assert!(declined.to_string().contains("least eigenvalue")),
                _ => assert_overlap(&reference, &proven(&network, &options)),
            }
        }
        let mut unpinned = options.clone();
        unpinned.pins = Pins::default();
        let verdict = fdc::verify(&network, &Candidate::Edges(reference.weights.values().into()), &unpinned).unwrap().verdict;
        prop_assert!(verdict == Verdict::Optimal || (case.kinds[1] && verdict == Verdict::Suboptimal));
    }

    #[test]
    fn a_tighter_limit_never_helps(case in cases()) {
        let [tight, loose] = [case.room / 2.0, case.room].map(|room| proven(&case.network(), &case.options(room)));
        let holds = if case.problem.has_slem() { loose.lower <= tight.upper } else { tight.lower <= loose.upper };
        prop_assert!(holds);
    }

    #[test]
    fn a_limit_that_does_not_bind_changes_nothing(case in cases()) {
        let (network, mut options) = (case.network(), asking(case.problem, |_| ()));
        let free = proven(&network, &options);
        let (weights, figures) = (free.weights.values(), &free.figures);
        options.limits.edge_weights = Some(Ranges::each(weights.iter().map(|weight| weight - case.room..=weight + case.room)));
        options.limits.self_weights = figures.least_self_weight.map(|least| Ranges::all(least - case.room..=OPEN));
        options.limits.min_eigenvalue = figures.least_eigenvalue.map(|least| (least - case.room).into());
        let spent = weights.iter().sum::<f64>() + case.room;
        options.limits.budget = Some(if case.problem.has_slem() { spent } else { weights.len() as f64 }.into());
        assert_overlap(&free, &proven(&network, &options));
    }
}
