//! Many digits: brackets, verdicts and discoveries.

use std::time::Duration;

use fdc::{
    Candidate, ErrorKind, Masses, Method, Monitor, Network, Options, Pins, Problem, Solution, Status,
    Symmetry, Verdict,
};
use fdc_digits::{Interval, Polynomial, Rational, unit};
use fdc_problem::decimal::{parse, text};
use proptest::prelude::*;
use rand::SeedableRng;
use rand::seq::SliceRandom;

use crate::support::{PROBLEMS, assert_overlap, connected, proven, seeded, spec};

fn to(digits: u32) -> Options {
    let mut options = Options::default();
    options.digits = Some(digits);
    options
}

fn fmmc(digits: u32) -> Options {
    let mut options = to(digits);
    options.problem = Problem::Fmmc;
    options
}

/// A star with tails of these lengths.
fn spider(tails: &[usize]) -> Network {
    let steps = tails.iter().flat_map(|&length| 0..length).zip(1..);
    Network::from_edges(steps.map(|(step, node)| (if step == 0 { 0 } else { node - 1 }, node))).unwrap()
}

fn bracket(solution: &Solution) -> Interval {
    let digits = solution.digits.as_ref().unwrap();
    Interval { low: parse(&digits.lower).unwrap(), high: parse(&digits.upper).unwrap() }
}

/// Requires a valid certificate, and a root of the polynomial in a bracket of the digits asked for.
#[track_caller]
fn assert_root(network: &Network, options: &Options, coefficients: &[i64]) {
    let bracket = bracket(&proven(network, options));
    assert!(bracket.low <= bracket.high && &bracket.high - &bracket.low <= unit(options.digits.unwrap()));
    assert!(Polynomial::new(coefficients.iter().map(|&a| a.into())).unwrap().has_root_in(&bracket));
}

fn verdict(network: &Network, candidate: &Candidate, options: &Options) -> Verdict {
    let result = fdc::verify(network, candidate, options).unwrap();
    assert_eq!(fdc::check(&result.certificate.to_json()).unwrap().validity, fdc::Validity::Valid);
    result.verdict
}

fn exact_weights(found: &fdc::Discovery) -> Vec<&str> {
    found.orbits.iter().map(|orbit| orbit.value.exact.as_deref().unwrap_or("?")).collect()
}

#[test]
fn known_optima_get_their_polynomials() {
    let graph6 = Network::from_bytes("DU{\n", &Default::default()).unwrap();
    for (network, root_of) in [
        (spider(&[1, 1, 2]), "12s² − 7"),
        (spider(&[1, 2, 3]), "48s⁶ − 56s⁴ + 16s² − 1"),
        (spec("kcs:n=3,m=2,k=10"), "109s² − 100s + 15"),
        (graph6, "121s⁴ − 112s² + 16"),
        (spec("petersen"), "7s − 3"),
        (spec("complete:n=4"), "s"),
        (spec("path:n=1"), "s"),
    ] {
        let found = fdc::discover(&network, &Options::default()).unwrap();
        assert_eq!((found.optimum.root_of.as_deref(), found.confirmed_digits), (Some(root_of), Some(60)));
        assert_eq!(fdc::check(&found.solution.certificate.to_json()).unwrap().validity, fdc::Validity::Valid);
    }
}

#[test]
fn every_graph_of_five_nodes_has_an_optimum_of_degree_four_at_most() {
    let graphs = r"D?{ DBc Dh_ D@{ Dx_ DJc DbW Dhc DjW Db[ D`{ Dlc D]o DJ{ DF{ Djs D]w Df{ Dl{ Dn{ D~{";
    for graph in graphs.split(' ') {
        let network = Network::from_bytes(format!("{graph}\n"), &Default::default()).unwrap();
        assert!(Polynomial::find(&bracket(&proven(&network, &to(50))), 4, &|| true).is_some(), "{graph}");
    }
}

#[test]
fn an_optimum_with_no_small_polynomial_gets_its_digits_and_no_guess() {
    let network = Network::read(concat!(env!("CARGO_MANIFEST_DIR"), "/data/cvx8.edges"), &Default::default());
    let found = fdc::discover(&network.unwrap(), &to(60)).unwrap();
    assert_eq!((found.optimum.polynomial, found.confirmed_digits), (None, None));
    assert!(
        found.solution.digits.unwrap().lower.starts_with("0.64333140257478735134172193805949631718014650")
    );
}

#[test]
fn the_papers_weights_come_back_from_shuffled_stars() {
    let mut random = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(1);
    for (star, core, core_edges) in
        [("star:n=5,m=3", "2/7", 5), ("ccs:n=4,m=2", "1/4", 6), ("kcs:n=3,m=3,k=4", "2/11", 12)]
    {
        let network = spec(star);
        let (mut names, mut edges): (Vec<_>, Vec<_>) =
            ((0..network.node_count()).collect(), network.edges().collect());
        names.shuffle(&mut random);
        edges.shuffle(&mut random);
        let shuffled = Network::from_edges(edges.iter().map(|&(u, v)| (names[u], names[v]))).unwrap();
        let found = fdc::discover(&shuffled, &Options::default()).unwrap();
        let weights = found.orbits.iter().zip(exact_weights(&found));
        let others: Vec<_> =
            weights.filter(|(_, exact)| *exact != "1/2").map(|(orbit, exact)| (exact, orbit.count)).collect();
        assert_eq!(others, [(core, core_edges)], "{star}");
    }
}

#[test]
fn weights_are_fractions_where_they_can_be_and_else_roots() {
    let discover = |network: &Network| fdc::discover(network, &Options::default()).unwrap();
    assert_eq!(exact_weights(&discover(&spider(&[1, 1, 2]))), ["1/3", "1/2", "1/2"]);
    // The core's weight is (1 − s)/3.
    assert_eq!(exact_weights(&discover(&spec("kcs:n=3,m=2,k=10")))[0], "(59 − √865)/327");
    // The edge between a triangle's two free corners may take any weight in a range.
    let paw = discover(&Network::from_edges([(0, 1), (1, 2), (1, 3), (2, 3)]).unwrap());
    assert_eq!(paw.orbits.iter().map(|orbit| orbit.free).collect::<Vec<_>>(), [false, false, true]);
    let weights = paw.solution.digits.unwrap().weights;
    assert!(parse(&weights[3]).unwrap().reduced().denom() < &10.into(), "{weights:?}");
    assert_eq!(
        verdict(paw.solution.weights.network(), &Candidate::Exact(weights), &to(60)),
        Verdict::Optimal
    );
}

#[test]
fn masses_and_pins_are_meant_exactly() {
    for masses in [[1.0, 2.0, 2.0, 1.0], [0.1, 0.2, 0.2, 0.1], [1.0 / 3.0, 2.0 / 3.0, 2.0 / 3.0, 1.0 / 3.0]] {
        assert_root(
            &spec("path:n=4").with_masses(&Masses::Nodes(masses.into())).unwrap(),
            &fmmc(50),
            &[3, 0, -1],
        );
    }
    let mut options = to(50);
    options.pins = Pins::new((0..3).map(|edge| (edge, 0.4)));
    assert_root(&spider(&[1, 1, 2]), &options, &[5, 0, -3]);
}

#[test]
fn pins_may_fill_a_node_but_not_overfill_it() {
    // The hub has no room for its fourth edge, whose far end is also linked to a leaf.
    let network = Network::from_edges([(0, 1), (0, 2), (0, 3), (0, 4), (3, 4)]).unwrap();
    let (third, mut options) = (Rational::new(1.into(), 3.into()), fmmc(50));
    for (last, allowed) in [(&third - unit(40), true), (third.clone(), true), (&third + unit(40), false)] {
        options.pins = Pins::exact([(0, "1/3".into()), (1, "1/3".into()), (2, text(&last))]).unwrap();
        match allowed {
            true => assert_eq!(proven(&network, &options).digits.unwrap().weights[2], text(&last)),
            false => assert_eq!(fdc::solve(&network, &options).unwrap_err().kind(), ErrorKind::Infeasible),
        }
    }
}

#[test]
fn hundreds_of_digits_and_thousands_of_nodes_are_in_reach() {
    assert_root(&spider(&[1, 1, 2]), &to(400), &[12, 0, -7]);
    let star = spec("star:n=300,m=4");
    assert_overlap(&proven(&star, &to(50)), &proven(&star, &Options::default()));
}

#[test]
fn a_weight_that_is_wrong_in_its_twentieth_digit_is_suboptimal() {
    let star = spec("star:n=3,m=2");
    let weights = |last: &str| {
        let paper = star.edges().map(|(u, _)| if u == 0 { "2/5" } else { "0.5" });
        Candidate::Exact(paper.take(5).chain([last]).map(String::from).collect())
    };
    assert_eq!(verdict(&star, &weights("1/2"), &to(60)), Verdict::Optimal);
    for wrong in ["0.50000000000000000001", "0.49999999999999999999"] {
        assert_eq!(verdict(&star, &weights(wrong), &to(60)), Verdict::Suboptimal);
        assert_eq!(verdict(&star, &weights(wrong), &to(15)), Verdict::Optimal);
        assert_eq!(verdict(&star, &weights(wrong), &Options::default()), Verdict::Optimal);
    }
}

#[test]
fn closed_forms_hold_to_fifty_digits() {
    for graph in [
        "star:n=4,m=3",
        "ccs:n=3,m=1,branch=ladder,q=2",
        "kcs:n=3,m=2,k=10",
        "kcs:n=2,m=4,k=100",
        "cycle:n=7",
        "torus:rows=2,cols=5",
        "torus:rows=3,cols=5",
        "petersen",
        "complete:n=3",
        "path:n=1",
    ] {
        assert_eq!(verdict(&spec(graph), &Candidate::ClosedForm, &to(50)), Verdict::Optimal, "{graph}");
    }
}

#[test]
fn heuristics_are_exact_too() {
    for (graph, method, options, expected) in [
        ("complete:n=3", Method::Metropolis, to(50), Verdict::Optimal),
        ("star:n=3,m=1", Method::MaxDegree, fmmc(50), Verdict::Optimal),
        ("cycle:n=7", Method::BestConstant, to(50), Verdict::Optimal),
        ("star:n=3,m=1", Method::BestConstant, fmmc(50), Verdict::Infeasible),
        ("path:n=4", Method::Metropolis, to(50), Verdict::Suboptimal),
        ("path:n=4", Method::Optimal, to(50), Verdict::Optimal),
    ] {
        assert_eq!(verdict(&spec(graph), &Candidate::Method(method), &options), expected, "{graph}");
    }
}

#[test]
fn heuristics_are_compared_with_an_optimum_of_any_digits() {
    for (graph, mut options) in
        [("cycle:n=7", to(30)), ("complete:n=5", to(30)), ("star:n=5,m=1", fmmc(30)), ("cycle:n=6", to(2))]
    {
        let comparison = fdc::compare(&spec(graph), 1e-6, &options).unwrap();
        let (optimum, width) = (&comparison.optimum, unit(options.digits.take().unwrap()));
        assert!(bracket(optimum).high - bracket(optimum).low <= width, "{graph}");
        assert_eq!(fdc::check(&optimum.certificate.to_json()).unwrap().validity, fdc::Validity::Valid);
        let steps = |comparison: &fdc::Comparison| {
            comparison.methods.iter().map(|speed| speed.steps).collect::<Vec<_>>()
        };
        assert_eq!(
            steps(&comparison),
            steps(&fdc::compare(&spec(graph), 1e-6, &options).unwrap()),
            "{graph}"
        );
    }
}

#[test]
fn pins_are_judged_to_as_many_digits() {
    for (pin, expected) in [("1/3", Verdict::Optimal), ("0.3333333333333333", Verdict::Suboptimal)] {
        let mut options = to(50);
        options.pins = Pins::exact([(0, pin.into())]).unwrap();
        assert_eq!(verdict(&spider(&[1, 1, 2]), &Candidate::ClosedForm, &options), expected);
    }
}

#[test]
fn a_stopped_solve_has_a_true_bracket_and_weights_that_converge() {
    let (network, whole) = (spec("cycle:n=7"), proven(&spec("cycle:n=7"), &to(50)));
    for last in [0, 4, 20] {
        let mut options = to(50);
        options.monitor = Some(Monitor::new(move |progress| progress.iterations < last));
        let stopped = fdc::solve(&network, &options).unwrap();
        assert_eq!((stopped.status, stopped.iterations), (Status::Stopped, last));
        assert!(
            bracket(&stopped).low <= bracket(&whole).high && bracket(&whole).low <= bracket(&stopped).high
        );
        assert!(stopped.upper < 0.8);
        assert_eq!(verdict(&network, &Candidate::ClosedForm, &options), Verdict::Undecided);
        assert_eq!(fdc::discover(&network, &options).unwrap().optimum.polynomial, None);
    }
    let mut options = to(50);
    options.time_limit = Some(Duration::ZERO);
    assert_eq!(fdc::solve(&network, &options).unwrap().status, Status::Stopped);
}

#[test]
fn what_would_take_hours_is_refused_with_the_estimate() {
    let error = fdc::solve(&spec("path:n=2000"), &to(50)).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("would take about"), "{error}");
    for digits in [0, 501, u32::MAX] {
        assert_eq!(fdc::solve(&spec("path:n=3"), &to(digits)).unwrap_err().kind(), ErrorKind::Input);
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn many_digits_agree_with_doubles_and_with_the_whole_problem(
        edges in connected(7),
        masses in prop::option::of(prop::collection::vec(prop_oneof![Just(1.0), Just(0.3), Just(25.0)], 7)),
        pin in prop::option::of(0.0..0.01),
        problem in prop::sample::select(&PROBLEMS[..]),
    ) {
        let mut network = Network::from_edges(edges).unwrap();
        if let Some(masses) = masses {
            network = network.with_masses(&Masses::Nodes(masses[..network.node_count()].into())).unwrap();
        }
        let mut options = to(30);
        (options.problem, options.pins) = (problem, Pins::new(pin.map(|weight| (0, weight))));
        let reduced = proven(&network, &options);
        options.symmetry = Symmetry::Off;
        let (first, second) = (bracket(&reduced), bracket(&proven(&network, &options)));
        prop_assert!(first.low <= second.high && second.low <= first.high);
        options.digits = None;
        assert_overlap(&reduced, &fdc::solve(&network, &options).unwrap());
    }
}
