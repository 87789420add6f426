//! What `verify` says beside a verdict that is not `optimal`.

use std::time::Duration;

use fdc::sprs::TriMat;
use fdc::{Candidate, Engine, Front, Method, Network, Options, Problem, Symmetry, Verdict, Verification};

use crate::support::{PROBLEMS, options, proven, spec};
use crate::verification::verify;

fn remarks(result: &Verification) -> String {
    result.remarks(Front::Command).join("\n")
}

#[test]
fn the_suggested_tolerance_accepts_a_solvers_raw_output_and_a_third_of_it_does_not() {
    let network = spec("geometric:n=30,edges=70");
    for (problem, noise) in
        PROBLEMS.into_iter().flat_map(|problem| [2e-6, 3e-4].map(|noise| (problem, noise)))
    {
        let mut options = options(problem, Engine::Auto, Symmetry::Auto);
        let best = proven(&network, &options);
        let mut raw = best.weights.matrix();
        raw.data_mut()
            .iter_mut()
            .zip(0..)
            .for_each(|(entry, place)| *entry += noise * f64::from(place).sin());
        let result = fdc::verify(&network, &Candidate::Matrix(raw.clone()), &options).unwrap();
        assert_eq!((result.verdict, result.problem), (Verdict::Infeasible, problem));
        assert!((best.lower..best.upper + 10.0 * noise).contains(&result.nearest_slem.unwrap()));
        let (said, tol) = (remarks(&result), result.accepting_tol.unwrap());
        assert!(said.contains(&format!("--tol {tol:e}")), "{said}");
        let rtol =
            said.split_once("--rtol ").map(|(_, rest)| rest.split(' ').next().unwrap().parse().unwrap());
        options.rtol = rtol.unwrap_or(options.rtol);
        let accepted = [tol, tol / 3.0].map(|tol| {
            options.tol = tol;
            fdc::verify(&network, &Candidate::Matrix(raw.clone()), &options).unwrap().verdict
                == Verdict::Optimal
        });
        assert_eq!(accepted, [true, false], "{said}");
    }
}

#[test]
fn a_markov_chain_that_is_judged_for_fdla_is_remarked_on() {
    let star = spec("star:n=5,m=1");
    let said = |weight| remarks(&verify(&star, Candidate::Edges(vec![weight; 5])));
    assert!(said(0.2).contains("--problem fmmc") && said(0.21).is_empty());
    let chain = fdc::verify(
        &star,
        &Candidate::Edges(vec![0.1; 5]),
        &options(Problem::Fmmc, Engine::Auto, Symmetry::Auto),
    );
    assert_eq!(remarks(&chain.unwrap()), "");
}

#[test]
fn a_matrix_in_another_order_of_the_nodes_names_that_order() {
    let network = Network::from_edges([(4, 1), (1, 3), (3, 0), (0, 2), (1, 0), (2, 5)]).unwrap();
    let reason = |weights: Vec<f64>, order: [usize; 6]| {
        let (mut matrix, row) =
            (TriMat::new((6, 6)), |node| order.iter().position(|&other| other == node).unwrap());
        for (&value, (u, v)) in &Candidate::Edges(weights).weights(&network).unwrap().matrix() {
            matrix.add_triplet(row(u), row(v), value);
        }
        verify(&network, Candidate::Matrix(matrix.to_csr())).reason.unwrap()
    };
    // The first is the order in which the nodes appear, which is found even where an edge is unused.
    assert!(
        reason(vec![0.2, 0.2, 0.0, 0.2, 0.2, 0.2], [4, 1, 3, 0, 2, 5])
            .ends_with(r#""4", "1", "3", "0", "2", "5""#)
    );
    assert!(reason(vec![0.2; 6], [5, 3, 1, 0, 2, 4]).ends_with(r#""5", "3", "1", "0", "2", "4""#));
    let star = Candidate::Method(Method::Metropolis).weights(&spec("star:n=5,m=1")).unwrap().matrix();
    assert!(!verify(&network, Candidate::Matrix(star)).reason.unwrap().contains("order"));
}

#[test]
fn only_a_time_limit_that_ran_out_is_to_be_raised() {
    let borderline = verify(&spec("path:n=3"), Candidate::Edges(vec![0.5 - 1e-7; 2]));
    assert!(remarks(&borderline).contains("--tol") && !remarks(&borderline).contains("--time-limit"));
    let mut options = Options::default();
    options.time_limit = Some(Duration::ZERO);
    let hurried = fdc::verify(&spec("star:n=4,m=2"), &Candidate::ClosedForm, &options).unwrap();
    assert!(remarks(&hurried).contains("raise --time-limit"));
}
