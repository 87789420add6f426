//! The rule behind a verdict; matrices that are nearly feasible, or far from it; and fair comparisons.

use std::time::Duration;

use approx::assert_abs_diff_eq;
use fdc::sprs::{CsMat, TriMat};
use fdc::{Candidate, Engine, Method, Network, Options, Pins, Problem, Status, Symmetry, Verdict};
use proptest::prelude::*;

use crate::support::{ENGINES, INTERIOR_POINT, PROBLEMS, connected, options, proven, seeded, spec};
use crate::verification::{verify, verify_file};

fn matrix(size: usize, entries: impl IntoIterator<Item = (usize, usize, f64)>) -> CsMat<f64> {
    let mut matrix = TriMat::new((size, size));
    entries.into_iter().for_each(|(row, col, value)| matrix.add_triplet(row, col, value));
    matrix.to_csr()
}

#[test]
fn the_verdict_turns_at_the_tolerance() {
    // On a path of three nodes, the weight 1/2 − x on both edges has the SLEM 1/2 + x.
    for engine in INTERIOR_POINT {
        let options = options(Problem::Fdla, engine, Symmetry::Off);
        let judge = |excess: f64| {
            fdc::verify(&spec("path:n=3"), &Candidate::Edges(vec![0.5 - excess; 2]), &options).unwrap()
        };
        assert_eq!([0.0, 0.5e-7, 0.99e-7].map(|excess| judge(excess).verdict), [Verdict::Optimal; 3]);
        assert_eq!([1.01e-7, 1e-3].map(|excess| judge(excess).verdict), [Verdict::Suboptimal; 2]);
        let balanced = judge(1e-7);
        assert_eq!((balanced.verdict, balanced.reason), (Verdict::Undecided, None));
    }
}

#[test]
fn a_looser_tolerance_never_turns_optimal_into_suboptimal() {
    for (graph, weight) in [("path:n=40", 0.2), ("path:n=40", 0.52), ("cycle:n=6", 0.45), ("cycle:n=6", 0.6)]
    {
        let network = spec(graph);
        let verdicts = [0.5, 0.9, 1.0, 1.5, 5.0, 1e3].map(|rtol| {
            let mut options = Options::default();
            (options.tol, options.rtol) = (1.0, rtol);
            let result =
                fdc::verify(&network, &Candidate::Edges(vec![weight; network.edge_count()]), &options)
                    .unwrap();
            (result.verdict, result.steps.is_some())
        });
        let (verdict, converges) = verdicts[2];
        assert_eq!(verdict, if converges { Verdict::Optimal } else { Verdict::Suboptimal }, "{graph}");
        assert_eq!(verdicts[2..], [verdicts[2]; 4], "{graph}");
    }
}

#[test]
fn noise_and_single_precision_are_repaired_and_measured() {
    let network = spec("geometric:n=14,edges=30,seed=2");
    for problem in PROBLEMS {
        let mut options = options(problem, Engine::Auto, Symmetry::Auto);
        let best = proven(&network, &options).weights.matrix();
        options.tol = 1e-6;
        let noisy = |size: f64| {
            let noise = (0..14 * 14).map(|place| (place / 14, place % 14, size * (place as f64).sin()));
            &best + &matrix(14, noise)
        };
        for (nearly, least, most) in
            [(best.map(|&value| f64::from(value as f32)), 1e-10, 2e-7), (noisy(1e-9), 1e-9, 1e-8)]
        {
            let result = fdc::verify(&network, &Candidate::Matrix(nearly), &options).unwrap();
            assert!(
                result.verdict == Verdict::Optimal && (least..most).contains(&result.repair),
                "{result:?}"
            );
            assert_eq!(fdc::check(&result.certificate.to_json()).unwrap().validity, fdc::Validity::Valid);
        }
        let far = fdc::verify(&network, &Candidate::Matrix(noisy(1e-4)), &options).unwrap();
        assert_eq!((far.verdict, far.repair), (Verdict::Infeasible, 0.0));
        assert_abs_diff_eq!(far.slem.unwrap(), far.upper, epsilon = 2e-3);
    }
}

#[test]
fn single_precision_is_blamed_where_it_explains_the_excess() {
    let mut options = Options::default();
    options.tol = 1e-9;
    let judge = |weight: f64| {
        fdc::verify(&spec("complete:n=3"), &Candidate::Edges(vec![weight; 3]), &options).unwrap()
    };
    let (cast, chosen) = (judge(f64::from(1f32 / 3.0)), judge(1.0 / 3.0 + 1e-8));
    assert_eq!([cast.verdict, chosen.verdict], [Verdict::Suboptimal; 2]);
    assert!(cast.reason.unwrap().contains("rounding") && chosen.reason.is_none());
}

#[test]
fn a_directed_matrix_is_named_asymmetric_and_rated() {
    let listed: String =
        (0..4).map(|node| format!("{node} {node} 0.5\n{node} {} 0.5\n", (node + 1) % 4)).collect();
    for text in [&listed, "0.5 0.5 0 0\n0 0.5 0.5 0\n0 0 0.5 0.5\n0.5 0 0 0.5"] {
        let result = verify_file(&spec("cycle:n=4"), text, Problem::Fdla).unwrap();
        assert!(result.verdict == Verdict::Infeasible && result.reason.unwrap().contains("asymmetric"));
        assert_abs_diff_eq!(
            [result.slem.unwrap(), result.norm.unwrap()][..],
            [0.5f64.sqrt(); 2][..],
            epsilon = 1e-13
        );
        assert_eq!(
            (result.keeps_average, result.steps, result.optimal_steps),
            (Some(true), Some(40), Some(13))
        );
    }
    let triangle = "0 0 0.5\n0 1 0.5\n1 2 0.5\n2 2 0.5";
    assert_eq!(verify_file(&spec("path:n=3"), triangle, Problem::Fdla).unwrap().verdict, Verdict::Optimal);
}

#[test]
fn a_list_and_a_matrix_of_the_same_weights_have_the_same_figures() {
    let (list, path) = ("0 1 0.25\n1 2 0.25\n2 3 0.25\n3 0 0.25\n", spec("path:n=4"));
    let by_mass = path.with_masses(&fdc::Masses::Nodes(vec![0.5, 1.0, 2.0, 0.5])).unwrap();
    for (network, matrix, slem) in [
        (path, "0.5 0.25 0 0.25\n0.25 0.5 0.25 0\n0 0.25 0.5 0.25\n0.25 0 0.25 0.5", Some(0.5)),
        (by_mass, "0 0.5 0 0.5\n0.25 0.5 0.25 0\n0 0.125 0.75 0.125\n0.5 0 0.5 0", None),
    ] {
        let whole = verify_file(&network, matrix, Problem::Fdla).unwrap();
        for text in [list, &format!("{list}0 3 0.25\n"), &format!("{list}3 0 0.25\n")] {
            let listed = verify_file(&network, text, Problem::Fdla).unwrap();
            assert_eq!(
                (listed.verdict, listed.keeps_average, listed.steps),
                (Verdict::Infeasible, Some(true), whole.steps)
            );
            assert_abs_diff_eq!(listed.slem.unwrap(), slem.or(whole.slem).unwrap(), epsilon = 1e-14);
            assert_abs_diff_eq!(listed.norm.unwrap(), whole.norm.unwrap(), epsilon = 1e-14);
        }
    }
}

#[test]
fn a_matrix_that_is_not_stochastic_is_rated_but_never_agrees() {
    let rated = |text| verify_file(&spec("path:n=2"), text, Problem::Fdla).unwrap();
    let leaky = rated("0.5 0.25\n0.25 0.5");
    assert_abs_diff_eq!([leaky.slem.unwrap(), leaky.norm.unwrap()][..], [0.25; 2][..], epsilon = 1e-14);
    assert_eq!((leaky.keeps_average, leaky.steps), (Some(false), None));
    let (rows, columns) = (rated("0.6 0.4\n0.3 0.7"), rated("0.6 0.3\n0.4 0.7"));
    assert_eq!(
        (rows.keeps_average, rows.steps, columns.keeps_average, columns.steps),
        (Some(false), Some(12), Some(true), None)
    );
    assert!(
        rows.reason.unwrap().contains("fits the masses 1, 1.3333")
            && columns.reason.unwrap().contains("transposed")
    );
}

#[test]
fn a_large_matrix_is_rated_without_being_made_dense() {
    // It is circulant, with the eigenvalue 1 − 2/12 on the alternating vector, and none larger but 1.
    let hops =
        (0..2048).flat_map(|node| (0..12).map(move |bit| (node, (node + (1 << bit)) % 2048, 1.0 / 12.0)));
    let mut options = Options::default();
    let directed =
        fdc::verify(&spec("star:n=2047,m=1"), &Candidate::Matrix(matrix(2048, hops)), &options).unwrap();
    assert_abs_diff_eq!(
        [directed.slem.unwrap(), directed.norm.unwrap()][..],
        [5.0 / 6.0; 2][..],
        epsilon = 2e-3
    );
    assert!(directed.verdict == Verdict::Infeasible && directed.notes[0].contains("iterating"));
    options.problem = Problem::Fmmc;
    let negative =
        fdc::verify(&spec("star:n=2000,m=1"), &Candidate::Edges(vec![0.0009; 2000]), &options).unwrap();
    assert_abs_diff_eq!(
        [negative.slem.unwrap(), negative.norm.unwrap()][..],
        [0.9991; 2][..],
        epsilon = 1e-12
    );
    assert_eq!(negative.verdict, Verdict::Infeasible);
}

#[test]
fn a_file_about_something_else_is_refused_not_judged() {
    for (text, cause) in [
        ("1 2 0.5\n2 3 0.5", "different starts"),
        ("a b 0.5\nb c 0.5", "node \"a\" is unknown"),
        (",a,b\na,0.5,0.5\nb,0.5,0.5", "has 2 rows"),
    ] {
        let error = verify_file(&spec("path:n=3"), text, Problem::Fdla).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    let slip = fdc::verify(&spec("path:n=3"), &Candidate::named("metropolos", ""), &Options::default());
    assert!(slip.unwrap_err().to_string().contains("metropolis, max-degree, best-constant"));
}

#[test]
fn only_infeasible_heuristics_beat_the_optimum() {
    let flags = |network: &str, options: &Options| {
        let methods = fdc::compare(&spec(network), 1e-6, options).unwrap().methods;
        assert!(methods.iter().all(|speed| !speed.feasible || speed.slem >= methods[0].slem - 1e-14));
        (methods[0].name, methods.iter().map(|speed| speed.feasible).collect::<Vec<_>>())
    };
    let mut options = options(Problem::Fmmc, Engine::Auto, Symmetry::Auto);
    assert_eq!(flags("star:n=5,m=1", &options), ("optimal", vec![true, true, true, false]));
    options.problem = Problem::Fdla;
    assert_eq!(flags("star:n=5,m=1", &options), ("optimal", vec![true; 4]));
    options.pins = Pins::new([(0, 0.2)]);
    assert_eq!(flags("star:n=5,m=1", &options), ("pinned", vec![true, false, true, false]));
}

#[test]
fn an_optimum_of_zero_takes_one_step_to_any_accuracy() {
    for (engine, accuracy) in
        INTERIOR_POINT.into_iter().flat_map(|engine| [1e-6, 1e-12, 1e-40].map(|accuracy| (engine, accuracy)))
    {
        let methods =
            fdc::compare(&spec("complete:n=7"), accuracy, &options(Problem::Fdla, engine, Symmetry::Off))
                .unwrap()
                .methods;
        let exact: Vec<_> = methods
            .iter()
            .filter(|speed| speed.method != Method::MaxDegree)
            .map(|speed| (speed.steps, speed.ratio))
            .collect();
        assert_eq!(exact, [(Some(1), Some(1.0)); 3]);
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn no_order_engine_or_time_limit_turns_optimal_into_suboptimal(edges in connected(9), fmmc in any::<bool>(), shrink in 0.0..5e-7) {
        let network = Network::from_edges(edges).unwrap();
        let problem = PROBLEMS[usize::from(fmmc)];
        let best = proven(&network, &options(problem, Engine::Auto, Symmetry::Auto)).weights;
        let mut listed: Vec<_> = network.edges().zip(best.values().iter().map(|weight| weight * (1.0 - shrink))).collect();
        let mut verdicts = Vec::new();
        for (engine, time_limit) in ENGINES.into_iter().flat_map(|engine| [None, Some(Duration::ZERO), None].map(|limit| (engine, limit))) {
            listed.reverse();
            let network = Network::from_nodes(0..network.node_count(), listed.iter().map(|entry| entry.0)).unwrap();
            let mut options = options(problem, engine, Symmetry::Auto);
            options.time_limit = time_limit;
            let weights = Candidate::Edges(listed.iter().map(|entry| entry.1).collect());
            verdicts.push(fdc::verify(&network, &weights, &options).unwrap().verdict);
        }
        prop_assert!(verdicts.contains(&Verdict::Optimal) != verdicts.contains(&Verdict::Suboptimal), "{verdicts:?}");
    }
}

#[test]
fn a_large_solve_ends_once_the_verdict_is_known() {
    let network = spec("geometric:n=1500,edges=4000");
    let slow = verify(&network, Candidate::Method(Method::Metropolis));
    assert_eq!(
        (slow.verdict, slow.optimum.status, slow.optimum.cause),
        (Verdict::Suboptimal, Status::Stopped, None)
    );
    assert!(slow.optimum.slem < slow.slem.unwrap());
    let mut options = Options::default();
    options.within = Some(20.0);
    let good = fdc::solve(&network, &options).unwrap().weights;
    options.within = Some(50.0);
    let result = fdc::verify(&network, &Candidate::Edges(good.values().into()), &options).unwrap();
    assert_eq!((result.verdict, result.optimum.status), (Verdict::Optimal, Status::Optimal));
}

#[test]
fn the_optimum_itself_is_optimal() {
    assert_eq!(verify(&spec("wheel:n=6"), Candidate::Method(Method::Optimal)).verdict, Verdict::Optimal);
}
