//! Verdicts on weights, on pins, and on files of weights.

use approx::assert_abs_diff_eq;
use fdc::{
    Candidate, Engine, Format, Method, Network, Options, Pins, Problem, Symmetry, Verdict, Verification,
};
use proptest::prelude::*;

use crate::support::{INTERIOR_POINT, PROBLEMS, dense_slem, options, proven, seeded, spec};

pub(crate) fn verify(network: &Network, candidate: Candidate) -> Verification {
    fdc::verify(network, &candidate, &Options::default()).unwrap()
}

pub(crate) fn verify_file(
    network: &Network,
    content: impl AsRef<[u8]>,
    problem: Problem,
) -> fdc::Result<Verification> {
    verify_text(network, content, &options(problem, Engine::Auto, Symmetry::Auto))
}

pub(crate) fn verify_text(
    network: &Network,
    content: impl AsRef<[u8]>,
    options: &Options,
) -> fdc::Result<Verification> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    fdc::verify(network, &Candidate::File(file.path().into()), options)
}

#[test]
fn equation_9_fails_one_step_past_k_max() {
    let verdict = |k: usize| {
        let network = spec(&format!("kcs:n=3,m=2,k={k}"));
        let weights =
            network.edges().map(|(u, _)| if u < k { 2.0 / (3 + 2 * k) as f64 } else { 0.5 }).collect();
        verify(&network, Candidate::Edges(weights))
    };
    assert_eq!([verdict(9).verdict, verdict(10).verdict], [Verdict::Optimal, Verdict::Suboptimal]);
    assert_abs_diff_eq!(verdict(10).excess.unwrap(), 0.739130435 - 0.728540205, epsilon = 1e-7);
}

#[test]
fn the_pinned_cores_of_section_iv_e_are_suboptimal_for_unequal_branches() {
    for (edges, core, pinned, optimum) in [
        (vec![(0, 1), (0, 2), (0, 3), (3, 4)], 0.4, 0.774596669, 0.763762616),
        (vec![(0, 1), (1, 2), (2, 0), (0, 3), (0, 4), (0, 5)], 1.0 / 3.0, 0.740312424, 5.0 / 7.0),
    ] {
        for engine in INTERIOR_POINT {
            let mut options = options(Problem::Fdla, engine, Symmetry::Auto);
            options.pins = Pins::new((0..3).map(|edge| (edge, core)));
            let network = Network::from_edges(edges.clone()).unwrap();
            let result = fdc::verify(&network, &Candidate::ClosedForm, &options).unwrap();
            assert_eq!((result.verdict, result.pinned), (Verdict::Suboptimal, 3));
            assert_abs_diff_eq!(
                [result.slem.unwrap(), result.upper][..],
                [pinned, optimum][..],
                epsilon = 2e-8
            );
            assert_eq!(proven(&network, &options).weights.values()[..3], [core; 3]);
        }
    }
}

#[test]
fn pins_may_fill_a_node_or_hold_every_edge() {
    for (pins, problem) in [vec![(0, 0.5), (1, 0.5)], vec![(0, 0.25), (1, 0.25), (2, 0.25), (3, 0.5)]]
        .into_iter()
        .flat_map(|pins| PROBLEMS.map(|p| (pins.clone(), p)))
    {
        let mut options = options(problem, Engine::Auto, Symmetry::Auto);
        options.pins = Pins::new(pins);
        assert!(
            proven(&Network::from_edges([(0, 1), (0, 2), (0, 3), (3, 1)]).unwrap(), &options).upper < 1.0
        );
    }
}

#[test]
fn what_solve_writes_is_optimal_in_every_format() {
    let network =
        Network::from_edges([("=a", "b, c"), ("b, c", "1.0"), ("1.0", "=a"), ("1.0", "u"), ("u", "v")])
            .unwrap();
    for problem in PROBLEMS {
        let solution = proven(&network, &options(problem, Engine::Auto, Symmetry::Auto));
        let files =
            [Format::Csv, Format::Json, Format::MatrixMarket, Format::Npy, Format::GraphMl, Format::Dot]
                .map(|format| solution.weights.encode(format).unwrap());
        for file in files.into_iter().chain([solution.certificate.to_json().into()]) {
            let result = verify_file(&network, &file, problem).unwrap();
            assert_eq!(result.verdict, Verdict::Optimal, "{}", String::from_utf8_lossy(&file));
            assert_abs_diff_eq!(result.slem.unwrap(), solution.slem, epsilon = 1e-13);
        }
    }
}

#[test]
fn infeasible_weights_name_their_entry() {
    for (text, cause) in [
        ("0 1 0.5\n1 2 0.5\n0 2 0.1", "(\"0\", \"2\") is 0.1, but it is off the graph"),
        ("0 1 0.5\n1 7 0.5", "node \"7\" is unknown"),
        ("0 1 0.5", "(\"1\", \"2\") is missing"),
        ("0.5,0.5,0\n0.25,0.25,0.5\n0,0.5,0.5", "asymmetric"),
        ("0.500 0.500 0\n0.500 0.010 0.500\n0 0.500 0.500", "node \"1\" has the sum 1.01"),
        ("0 1 -0.25\n1 2 0.5", "is -0.25, and fmmc"),
        ("0 1 0.75\n1 2 0.5", "node \"1\" is -0.25"),
    ] {
        let result = verify_file(&spec("path:n=3"), text, Problem::Fmmc).unwrap();
        assert!(
            result.verdict == Verdict::Infeasible && result.reason.as_ref().unwrap().contains(cause),
            "{:?}",
            result.reason
        );
    }
    for broken in ["0 1 0.5\n1 2 nan", "0 1 0.5\n1 2 0.5\n0 1 0.25", "0.5 0.5\n0.5 0.5", ""] {
        assert!(verify_file(&spec("path:n=3"), broken, Problem::Fdla).is_err(), "{broken}");
    }
}

#[test]
fn an_overfull_node_is_not_infeasible_within_its_printed_digits() {
    let hub = |leaves: usize, weight: &str| {
        let text: String = (1..=leaves).map(|leaf| format!("0 {leaf} {weight}\n")).collect();
        verify_file(&spec(&format!("star:n={leaves},m=1")), text, Problem::Fmmc).unwrap().verdict
    };
    assert_eq!([hub(5, "0.2"), hub(6, "0.1666666667")], [Verdict::Optimal; 2]);
    assert_eq!([hub(6, "0.167"), hub(6, "0.1667")], [Verdict::Undecided; 2]);
    assert_eq!([hub(6, "0.168"), hub(6, "0.2"), hub(190, "0.01")], [Verdict::Infeasible; 3]);
    let mut pinned = options(Problem::Fmmc, Engine::Auto, Symmetry::Auto);
    pinned.pins = Pins::new((0..5).map(|edge| (edge, 0.2)));
    assert_abs_diff_eq!(proven(&spec("star:n=5,m=1"), &pinned).slem, 0.8, epsilon = 1e-12);
}

#[test]
fn weights_are_read_as_other_tools_save_them() {
    let path = Network::from_edges([(1, 2), (2, 3)]).unwrap();
    for text in [
        "1 2 {'weight': 0.5}\n2 3 {'colour': 'red', 'weight': np.float64(0.5)}",
        r#"[[1, 2, {"weight": 0.5}], [2, 3, {"weight": 0.5}]]"#,
        "0,1,2\n1,2,0.5\n2,3,0.5",
        "0,1,2\n0.5,0.5,0.0\n0.5,0.0,0.5\n0.0,0.5,0.5",
        "\"\",V1,V2,V3\n1,0.5,0.5,0\n2,0.5,0,0.5\n3,0,0.5,0.5",
    ] {
        assert_eq!(verify_file(&path, text, Problem::Fdla).unwrap().verdict, Verdict::Optimal, "{text}");
    }
    assert_eq!(
        verify_file(&path, "1 2 1e99\n2 3 -1e99", Problem::Fdla).unwrap().verdict,
        Verdict::Suboptimal
    );
}

#[test]
fn rounding_is_blamed_only_where_it_can_be() {
    let triangle = |text| verify_file(&spec("complete:n=3"), text, Problem::Fdla).unwrap();
    let rounded = triangle("0 1 0.333\n1 2 0.333\n0 2 0.333");
    assert!(rounded.verdict == Verdict::Suboptimal && rounded.reason.unwrap().contains("rounding"));
    assert_eq!(triangle("0 1 0.331\n1 2 0.333\n0 2 0.333").reason, None);
    assert_eq!(triangle("u;v;weight\n0;1;1/3\n1;2;1/3\n0;2;1/3").verdict, Verdict::Optimal);
}

#[test]
fn heuristics_have_their_speeds_and_one_that_diverges_says_so() {
    let comparison = fdc::compare(&spec("cycle:n=6"), 1e-6, &Options::default()).unwrap();
    let slems: Vec<_> = comparison.methods.iter().map(|speed| speed.slem).collect();
    assert_abs_diff_eq!(slems[..], [0.6, 2.0 / 3.0, 1.0, 0.6][..], epsilon = 1e-7);
    assert_eq!(
        comparison.methods.iter().map(|speed| speed.steps).collect::<Vec<_>>(),
        [Some(28), Some(35), None, Some(28)]
    );
}

#[test]
fn exact_consensus_decays_at_the_rate_of_the_slem() {
    for method in [Method::Optimal, Method::Metropolis] {
        let weights = Candidate::Method(method).weights(&spec("star:n=4,m=3")).unwrap();
        let errors: Vec<_> = fdc_sim::errors(&weights.matrix(), 1).take(201).collect();
        assert_abs_diff_eq!(
            (errors[200] / errors[150]).powf(1.0 / 50.0),
            dense_slem(&weights),
            epsilon = 1e-5
        );
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn perturbed_weights_are_suboptimal(n in 2..6, m in 1..5, edge in any::<usize>(), change in prop_oneof![-0.05..-0.01, 0.01..0.05]) {
        let network = spec(&format!("star:n={n},m={m}"));
        let mut weights = Candidate::ClosedForm.weights(&network).unwrap().values().to_vec();
        prop_assert_eq!(verify(&network, Candidate::Edges(weights.clone())).verdict, Verdict::Optimal);
        weights[edge % network.edge_count()] += change;
        prop_assert_eq!(verify(&network, Candidate::Edges(weights)).verdict, Verdict::Suboptimal);
    }
}

#[test]
fn a_vector_a_laplacian_and_a_list_are_told_apart() {
    // Every edge of a path has the optimal weight 1/2.
    let network = Network::from_edges([("a", "b"), ("b", "c"), ("c", "d")]).unwrap();
    for (content, read_as) in [
        ("0.5\n1/2\nsqrt(1/4)", "the weights of edges, in a vector in edge order, from a text table"),
        (",0\n0,0.5\n1,0.5\n2,0.5", "in a vector"),
        ("weight\n0.5\n0.5\n0.5", "in a vector"),
        ("w = [0.5 0.5 0.5];", "in a vector"),
        ("0.5, 0.5, 0.5", "in a vector"),
        (
            r#"{"edges": [["c", "d"], ["a", "b"], ["b", "c"]], "weights": [0.5, 0.5, 0.5]}"#,
            "in a list of edges",
        ),
        (".5 .5 0 0\n.5 0 .5 0\n0 .5 0 .5\n0 0 .5 .5", "the entries of W, in a matrix"),
        (".5 -.5 0 0\n-.5 1 -.5 0\n0 -.5 1 -.5\n0 0 -.5 .5", "the entries of the Laplacian, in a matrix"),
        (
            "a a .5\nb b 1\nc c 1\nd d .5\na b -.5\nb c -.5\nc d -.5",
            "the entries of the Laplacian, in a list",
        ),
    ] {
        let result = verify_file(&network, content, Problem::Fdla).unwrap();
        assert_eq!(result.verdict, Verdict::Optimal, "{content}");
        assert!(result.weights_read_as.as_ref().unwrap().contains(read_as), "{:?}", result.weights_read_as);
    }
    assert_eq!(verify(&network, Candidate::Method(Method::Metropolis)).weights_read_as, None);
    let short = verify_file(&network, "0.5\n0.5", Problem::Fdla).unwrap_err();
    assert!(short.to_string().contains("2 values for 3 edges"), "{short}");
}

#[test]
fn weights_follow_the_links_or_the_nodes_beside_them() {
    let network = spec("path:n=4");
    let slem = |text: &str, select: Option<&str>| {
        let mut options = Options::default();
        options.weights_select = select.map(String::from);
        verify_text(&network, text, &options).map(|result| result.slem.unwrap())
    };
    let expected = slem("0 1 0.1\n1 2 0.2\n2 3 0.4", None).unwrap();
    assert!((slem("0.4\n0.1\n0.2", None).unwrap() - expected).abs() > 1e-3);
    for (text, select) in [
        (r#"{"E": [[2, 3], [0, 1], [1, 2]], "w": [0.4, 0.1, 0.2]}"#, None),
        (r#"{"edge_index": [[2, 0, 1], [3, 1, 2]], "edge_weight": [0.4, 0.1, 0.2]}"#, None),
        (r#"{"run": {"lines": [[2, 3, 7], [0, 1, 7], [1, 2, 7]], "x": [0.4, 0.1, 0.2]}}"#, Some("run.x")),
        (
            r#"{"nodes": [1, 0, 2, 3], "W": [[.7, .1, .2, 0], [.1, .9, 0, 0], [.2, 0, .4, .4], [0, 0, .4, .6]]}"#,
            None,
        ),
    ] {
        assert!((slem(text, select).unwrap() - expected).abs() < 1e-12, "{text}");
    }
    let split = slem(r#"{"src": [2, 0, 1], "dst": [3, 1, 2], "x": [0.4, 0.1, 0.2]}"#, Some("x"));
    assert!(split.unwrap_err().to_string().contains("which links these weights belong to"));
}

#[test]
fn one_of_several_sets_of_weights_is_chosen_by_name() {
    let (network, both) = (spec("path:n=3"), r#"{"old": [0.4, 0.1], "new": [0.5, 0.5], "other": [0.5]}"#);
    let refusal = verify_file(&network, both, Problem::Fdla).unwrap_err().spelled(fdc::Front::Command);
    assert!(refusal.contains("--weights-select old gives") && !refusal.contains("other"), "{refusal}");
    for (name, verdict) in [("old", Verdict::Suboptimal), ("new", Verdict::Optimal)] {
        let mut options = Options::default();
        options.weights_select = Some(name.into());
        assert_eq!(verify_text(&network, both, &options).unwrap().verdict, verdict);
    }
}
