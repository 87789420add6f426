//! One graph, exactly.

use fdc::{Candidate, Conclusion, Masses, Network, Options, Pins, Problem, Proof, Validity};
use proptest::prelude::*;

use crate::support::{PROBLEMS, connected, proven, seeded, spec};

fn under(problem: Problem) -> Options {
    let mut options = Options::default();
    options.problem = problem;
    options
}

#[track_caller]
fn theorem(network: &Network, problem: Problem) -> fdc::Theorem {
    let mut proof = fdc::prove(network, None, &under(problem)).unwrap();
    assert_eq!(
        proof.verdict,
        Conclusion::Proven,
        "{:?} on {:?}",
        proof.reason,
        Vec::from_iter(network.edges())
    );
    assert_eq!(fdc::check(&proof.certificate.unwrap().to_json()).unwrap().validity, Validity::Valid);
    proof.theorems.remove(0)
}

fn judge(network: &Network, weights: &[&str], problem: Problem) -> Proof {
    let weights = Candidate::Exact(weights.iter().map(|&weight| weight.into()).collect());
    fdc::prove(network, Some(&weights), &under(problem)).unwrap()
}

fn uneven_star() -> Network {
    Network::from_edges([(0, 1), (0, 2), (0, 3), (3, 4)]).unwrap()
}

#[test]
fn known_optima_are_proven() {
    let longer = Network::from_edges([(0, 1), (0, 2), (2, 3), (0, 4), (4, 5), (5, 6)]).unwrap();
    let house = Network::from_bytes("DU{", &Default::default()).unwrap();
    for (network, polynomial) in [
        (uneven_star(), "12*s^2 - 7"),
        (longer, "48*s^6 - 56*s^4 + 16*s^2 - 1"),
        (house, "121*s^4 - 112*s^2 + 16"),
        (spec("kcs:n=3,m=2,k=10"), "109*s^2 - 100*s + 15"),
        (spec("petersen"), "7*s - 3"),
        (spec("complete:n=2"), "s"),
    ] {
        assert_eq!(theorem(&network, Problem::Fdla).polynomial, polynomial);
    }
    let weighted = spec("path:n=4").with_masses(&Masses::Nodes(vec![1.0, 2.0, 2.0, 1.0])).unwrap();
    assert_eq!(theorem(&weighted, Problem::Fmmc).slem.unwrap(), "sqrt(3)/3");
}

#[test]
fn a_degenerate_optimum_is_proven() {
    let edges = [(0, 1), (0, 3), (0, 4), (0, 5), (1, 2), (2, 3), (2, 5), (3, 4)];
    assert_eq!(theorem(&Network::from_edges(edges).unwrap(), Problem::Fmmc).slem.unwrap(), "1/2");
}

#[test]
fn weights_are_judged_with_no_tolerance() {
    let verdict = |weights: [&str; 4]| judge(&uneven_star(), &weights, Problem::Fdla).verdict;
    assert_eq!(verdict(["1/3", "1/3", "1/2", "1/2"]), Conclusion::Proven);
    for wrong in ["0.3333333333333333", "1/3 + 10^-60", "1/3 - 10^-900", "1/4", "7"] {
        assert_eq!(verdict([wrong, "1/3", "1/2", "1/2"]), Conclusion::Refuted, "{wrong}");
    }
    // The same weights overfill the hub.
    let chain = judge(&uneven_star(), &["1/3", "1/3", "1/2", "1/2"], Problem::Fmmc);
    assert!(chain.verdict == Conclusion::Refuted && chain.certificate.is_none());
}

#[test]
fn irrational_weights_are_not_rounded() {
    let verdict = |weight| judge(&spec("cycle:n=8"), &[weight; 8], Problem::Fdla).verdict;
    assert_eq!(verdict("2/(6 - sqrt(2))"), Conclusion::Proven);
    assert_eq!(verdict("1/(3 - cos(pi/4))"), Conclusion::Proven);
    assert_eq!(verdict("2/(6 - sqrt(2 + 10^-70))"), Conclusion::Refuted);
    let formula = fdc::prove(&spec("cycle:n=8"), Some(&Candidate::ClosedForm), &Options::default());
    assert!(formula.unwrap_err().to_string().contains("not known exactly"));
}

#[test]
fn pins_are_a_claim() {
    let verdict = |weight: &str| {
        let mut options = Options::default();
        options.pins = Pins::exact([(2, weight.into())]).unwrap();
        fdc::prove(&uneven_star(), None, &options).unwrap().verdict
    };
    assert_eq!([verdict("1/2"), verdict("2/5")], [Conclusion::Proven, Conclusion::Refuted]);
}

#[test]
fn every_free_weight_is_marked() {
    let free = |text| {
        fdc::discover(&spec(text), &Options::default())
            .unwrap()
            .orbits
            .iter()
            .map(|orbit| orbit.free)
            .collect::<Vec<_>>()
    };
    assert_eq!(free("exponential:n=16").last(), Some(&true));
    assert_eq!(free("path:n=5"), [false; 2]);
    assert_eq!([free("petersen"), free("complete:n=4")], [[false]; 2]);
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn exact_optima_agree_with_solve(edges in connected(5), masses in prop::collection::vec(1..3u8, 5)) {
        let network = Network::from_edges(edges).unwrap();
        let masses = Masses::Nodes(masses.into_iter().map(f64::from).take(network.node_count()).collect());
        let network = if network.node_count() < 5 { network.with_masses(&masses).unwrap() } else { network };
        for problem in PROBLEMS {
            let (theorem, solution) = (theorem(&network, problem), proven(&network, &under(problem)));
            let value = theorem.value.unwrap();
            let weights = Candidate::Edges(theorem.weights.iter().map(|of| of.value.unwrap()).collect());
            prop_assert_eq!(fdc::verify(&network, &weights, &under(problem)).unwrap().verdict, fdc::Verdict::Optimal);
            prop_assert!(solution.lower <= value && value <= solution.upper);
        }
    }
}
