//! Edges that are held at given weights.

use approx::assert_abs_diff_eq;
use fdc::{Candidate, Cause, Engine, Pins, Problem, Status, Symmetry, Verdict};

use crate::support::{ENGINES, PROBLEMS, assert_overlap, options, proven, reachable, spec};

#[test]
fn pins_that_fill_a_node_come_back_as_they_were_given() {
    for (leaves, pin) in [(500, 0.002), (5, 0.2), (3, 1.0 / 3.0)] {
        let mut options = options(Problem::Fmmc, Engine::Auto, Symmetry::Auto);
        options.pins = Pins::new((0..leaves).map(|edge| (edge, pin)));
        let weights = proven(&spec(&format!("star:n={leaves},m=1")), &options).weights;
        assert_eq!(weights.values(), vec![pin; leaves]);
        assert!(weights.matrix().data().iter().all(|&entry| entry >= 0.0));
    }
}

#[test]
fn any_two_decimals_that_add_up_to_one_may_be_pinned_at_a_node() {
    for thousandths in (1..100).chain((100..=500).step_by(10)) {
        let pins = [thousandths, 1000 - thousandths].map(|share| f64::from(share) / 1000.0);
        let mut options = options(Problem::Fmmc, Engine::Auto, Symmetry::Auto);
        options.pins = Pins::new(pins.into_iter().enumerate());
        let weights = proven(&spec("path:n=3"), &options).weights;
        assert_abs_diff_eq!(weights.values(), &pins[..], epsilon = 1e-14);
    }
}

#[test]
fn pins_that_cut_the_graph_say_where() {
    for (graph, problem, pins, apart) in [
        ("cycle:n=6", Problem::Fdla, vec![(0, 0.0), (3, -0.1)], Some("node \"1\"")),
        ("cycle:n=6", Problem::Fdla, vec![(0, 0.0), (3, 0.1)], None),
        ("star:n=3,m=1", Problem::Fmmc, vec![(0, 0.9), (1, 0.1)], Some("node \"3\"")),
        ("star:n=3,m=1", Problem::Fmmc, vec![(0, 0.8), (1, 0.1)], None),
    ] {
        let mut options = options(problem, Engine::Auto, Symmetry::Auto);
        options.pins = Pins::new(pins);
        let solution = fdc::solve(&spec(graph), &options).unwrap();
        let tested = fdc::verify(&spec(graph), &Candidate::ClosedForm, &options).unwrap();
        assert_eq!((tested.verdict, &tested.reason), (Verdict::Suboptimal, &solution.reason));
        match apart {
            Some(node) => {
                assert!(solution.cause == Some(Cause::Cut) && solution.reason.unwrap().contains(node))
            }
            None => assert_eq!((solution.status, solution.reason), (Status::Optimal, None)),
        }
    }
}

#[test]
fn pins_are_reduced_by_the_automorphisms_that_keep_them() {
    for (graph, pins) in [
        ("star:n=6,m=2", vec![(0, 0.1), (4, 0.1), (8, 0.1), (3, 0.3)]),
        ("kcs:n=3,m=2,k=2", vec![(0, 0.2)]),
        ("cycle:n=8", vec![(0, 0.3), (4, 0.3)]),
    ] {
        for (problem, engine) in
            PROBLEMS.into_iter().flat_map(|problem| ENGINES.map(|engine| (problem, engine)))
        {
            let solve = |symmetry, digits: Option<u32>| {
                let mut options = reachable(problem, digits.map_or(engine, |_| Engine::Auto), symmetry);
                (options.pins, options.digits) = (Pins::new(pins.clone()), digits);
                proven(&spec(graph), &options)
            };
            let whole = solve(Symmetry::Auto, None);
            assert!(!whole.certificate.to_json().contains("\"version\":3"));
            for reduced in [solve(Symmetry::On, None), solve(Symmetry::On, Some(12))] {
                assert_overlap(&whole, &reduced);
                assert!(
                    reduced.variables < whole.variables
                        && reduced.certificate.to_json().contains("\"version\":3")
                );
                assert!(pins.iter().all(|&(edge, pin)| reduced.weights.values()[edge] == pin));
            }
        }
    }
}

#[test]
fn a_large_pinned_star_is_reduced_unasked() {
    let mut options = options(Problem::Fdla, Engine::Auto, Symmetry::Auto);
    options.pins = Pins::new([(0, 1e-4)]);
    assert_eq!(proven(&spec("star:n=5000,m=3"), &options).variables, 5);
}
