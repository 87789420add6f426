//! Weighted averages.

use approx::assert_abs_diff_eq;
use fdc::{
    Candidate, Engine, Format, Masses, Method, Network, Options, Pins, Problem, Symmetry, Validity, Verdict,
};
use fdc_sim::{Averaging, Quantizer, Settings};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::{
    ENGINES, INTERIOR_POINT, PROBLEMS, assert_overlap, connected, options, proven, reachable, seeded, spec,
};
use crate::verification::{verify, verify_file};

fn weighted(text: &str, masses: &[f64]) -> Network {
    spec(text).with_masses(&Masses::Nodes(masses.into())).unwrap()
}

fn read(network: &Network, text: &str) -> fdc::Result<Vec<f64>> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    Ok(network.with_masses(&Masses::File(file.path().into()))?.masses().unwrap())
}

#[test]
fn masses_are_read_as_people_save_them() {
    let named = Network::from_edges([("a", "b"), ("b", "c, d"), ("c, d", "e")]).unwrap();
    let numbered = Network::from_edges([(0, 1), (1, 2), (2, 3)]).unwrap();
    for (network, text) in [
        (&named, "e 8\na 1\nb 2\n\"c, d\" 5"),
        (&named, "\u{feff}Clients\r\nnode;samples\r\na;0,5\r\nb;1\r\n\"c, d\";2,5\r\ne;4\r\n"),
        (&named, "mass,node\n1,a\n2,b\n5,\"c, d\"\n8,e"),
        (&named, ",name,x,mass\n0,a,7,1\n1,b,7,2\n2,\"c, d\",7,5\n3,e,7,8"),
        (&named, "site,town,people\na,X,1\nb,Y,2\n\"c, d\",Z,5\ne,Z,8"),
        (&named, "\"\",\"x\"\n\"1\",1\n\"2\",2\n\"3\",5\n\"4\",8"),
        (&named, "e,a,b,\"c, d\"\n8,1,2,5"),
        (&named, "# shares\n1/16\n1/8\n5/16\n1/2"),
        (&named, "n\n1e300\n2e300\n5e300\n8e300"),
        (&numbered, "0\n1\n2\n5\n8"),
        (&numbered, "1 2 5 8"),
        (&numbered, ",0\n3,8\n0,1\n1,2\n2,5"),
        (&numbered, "0.0 1.0\n1.0 2.0\n2.0 5.0\n3.0 8.0"),
    ] {
        assert_abs_diff_eq!(
            read(network, text).expect(text)[..],
            [0.25, 0.5, 1.25, 2.0][..],
            epsilon = 1e-15
        );
    }
}

#[test]
fn a_fault_in_the_masses_names_its_node() {
    let network = Network::from_edges([("a", "b"), ("b", "c")]).unwrap();
    for (text, cause) in [
        ("a 1\nb 2", "node \"c\" is missing"),
        ("1\n2", "node \"c\" is missing"),
        ("1\n2\n3\n4", "4 values for 3 nodes"),
        ("z 1\na 1\nb 2\nc 3", "line 1: node \"z\" is unknown"),
        ("a 1\nb 2\nc 3\na 1", "line 4: node \"a\" is repeated"),
        ("a 1\nb 0\nc 3", "line 2: node \"b\" has the mass \"0\""),
        ("a nan\nb 2\nc 3", "line 1: node \"a\" has the mass \"nan\""),
        ("a,\nb,2\nc,3", "node \"a\" has no mass"),
        ("nan\n2\n3", "node \"a\" has the mass \"nan\""),
        ("1\n-2\n3", "node \"b\" has the mass \"-2\""),
        ("a 1 2\nb 2 3\nc 3 4", "which holds the masses"),
        ("1\n1e-20\n1", "within a factor"),
        ("a;400\nb;1,200\nc;50", "line 2: \"1,200\" may be in thousands"),
        ("a;4,5\nb;1.200\nc;50", "line 2: \"1.200\" may be in thousands"),
        ("node,mass\na,400\nb,1,200\nc,50", "line 3: this row has more cells"),
        ("", "no masses"),
    ] {
        let error = read(&network, text).expect_err(text).to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
    assert!(
        network
            .with_masses(&Masses::named("degrees", ""))
            .unwrap_err()
            .to_string()
            .contains("a name: degree")
    );
}

#[test]
fn the_published_path_has_its_optimum() {
    for (engine, symmetry) in ENGINES
        .into_iter()
        .flat_map(|engine| [Symmetry::On, Symmetry::Off].map(|symmetry| (engine, symmetry)))
    {
        let solution =
            proven(&weighted("path:n=4", &[1.0, 2.0, 2.0, 1.0]), &reachable(Problem::Fmmc, engine, symmetry));
        assert!((solution.lower..=solution.upper).contains(&3f64.sqrt().recip()));
    }
}

#[test]
fn equal_masses_are_the_plain_problem_and_only_they_have_a_formula() {
    let (plain, equal) = (spec("star:n=3,m=2"), weighted("star:n=3,m=2", &[0.1; 7]));
    assert_eq!(
        proven(&plain, &Options::default()).certificate.to_json(),
        proven(&equal, &Options::default()).certificate.to_json()
    );
    assert_eq!(fdc::formula(&plain).unwrap().slem, fdc::formula(&equal).unwrap().slem);
    assert_eq!(
        fdc::formula(&plain.with_masses(&Masses::Degree).unwrap()).unwrap_err().kind(),
        fdc::ErrorKind::NoFormula
    );
}

#[test]
fn masses_that_doubles_cannot_tell_apart_are_unequal() {
    let with = |text: &str| {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        spec("path:n=3").with_masses(&Masses::File(file.path().into())).unwrap()
    };
    let (unequal, equal) = (with("1\n1\n1.00000000000000000001"), with("1\n2/2\n1.00000000000000000000"));
    assert_eq!(fdc::formula(&unequal).unwrap_err().kind(), fdc::ErrorKind::NoFormula);
    assert_eq!(fdc::formula(&equal).unwrap().slem, fdc::formula(&spec("path:n=3")).unwrap().slem);
    assert_eq!([&unequal, &equal].map(|network| fdc::orbits(network).group_order), ["1", "2"]);
}

#[test]
fn a_certificate_holds_only_for_its_own_masses() {
    let certificate = |network: &Network| -> Value {
        serde_json::from_str(
            &proven(network, &options(Problem::Fdla, Engine::Auto, Symmetry::On)).certificate.to_json(),
        )
        .unwrap()
    };
    let validity = |certificate: &Value| fdc::check(&certificate.to_string()).unwrap().validity;
    let honest = certificate(&weighted("path:n=4", &[1.0, 2.0, 3.0, 4.0]));
    for (node, factor) in (0..4).flat_map(|node| [0.99, 1.01].map(|factor| (node, factor))) {
        let mut forged = honest.clone();
        forged["masses"][node] = json!(factor * honest["masses"][node].as_f64().unwrap());
        assert_eq!(validity(&forged), Validity::Invalid);
    }
    // Its bounds are so loose that only the reflection can be at fault.
    let mut reflected = honest;
    (reflected["lower"], reflected["upper"]) = (json!(0.0), json!(1.0));
    assert_eq!(validity(&reflected), Validity::Valid);
    reflected["automorphisms"] = json!([[[0, 3], [1, 2]]]);
    assert_eq!(validity(&reflected), Validity::Invalid);
}

#[test]
fn a_saved_matrix_is_optimal_for_its_masses_and_names_them_to_others() {
    let (text, masses) = ("wheel:n=5", [1.0, 3.0, 2.0, 2.0, 12.0]);
    for problem in PROBLEMS {
        let best = proven(&weighted(text, &masses), &options(problem, Engine::Auto, Symmetry::Auto)).weights;
        let listed: String =
            best.matrix().iter().map(|(value, (row, col))| format!("{row} {col} {value:e}\n")).collect();
        let files = [Format::Csv, Format::Json, Format::MatrixMarket, Format::Npy]
            .map(|format| best.encode(format).unwrap());
        for file in files.into_iter().chain([listed.into()]) {
            let result = verify_file(best.network(), &file, problem).unwrap();
            assert!(
                result.verdict == Verdict::Optimal && result.repair < 1e-14,
                "{}",
                String::from_utf8_lossy(&file)
            );
        }
    }
    let metropolis = |network: &Network| {
        Candidate::Matrix(Candidate::Method(Method::Metropolis).weights(network).unwrap().matrix())
    };
    let (plain, by_degree) = (spec(text), spec(text).with_masses(&Masses::Degree).unwrap());
    for (network, made_for, words) in [
        (&plain, &weighted(text, &masses), "fits the masses 1, 3, 2, 2, 12,"),
        (&plain, &by_degree, "in proportion to the degrees"),
        (&by_degree, &plain, "fits equal masses"),
    ] {
        let result = verify(network, metropolis(made_for));
        assert!(
            result.verdict == Verdict::Infeasible && result.reason.as_ref().unwrap().contains(words),
            "{:?}",
            result.reason
        );
        assert_abs_diff_eq!(
            result.fitting_masses.unwrap()[..],
            made_for.masses().unwrap_or(vec![1.0; 5])[..],
            epsilon = 1e-12
        );
    }
}

#[test]
fn heuristics_have_their_counterparts_and_reach_the_weighted_average() {
    let network = weighted("path:n=3", &[0.5, 1.0, 1.5]);
    let methods = fdc::compare(&network, 1e-6, &Options::default()).unwrap().methods;
    // M⁻¹L has the trace 14/3.
    for (speed, expected) in methods[1..].iter().zip([[0.25, 1.0 / 3.0], [0.5; 2], [3.0 / 7.0; 2]]) {
        assert_abs_diff_eq!(speed.weights.values()[..], expected[..], epsilon = 1e-12);
    }
    let settings =
        Settings { quantizer: Quantizer::Exact, bits: 8, trials: 50, seed: 1, max_iterations: 1000 };
    for speed in methods {
        let (matrix, masses) = (speed.weights.matrix(), network.masses());
        let found = fdc_sim::simulate(
            Averaging { matrix: &matrix, masses: masses.as_deref(), momentum: 0.0 },
            &settings,
            || (),
        );
        assert!(found.consensus_percent == 100.0 && found.error_variance.unwrap() < 1e-24);
        assert_abs_diff_eq!(speed.slem, speed.weights.slem().unwrap(), epsilon = 1e-12);
    }
}

#[test]
fn weights_that_fill_a_heavy_hub_exactly_are_not_shrunk() {
    let star = weighted("star:n=20000,m=1", &[vec![1e4], vec![1.0; 20_000]].concat());
    let mut options = options(Problem::Fmmc, Engine::Auto, Symmetry::Auto);
    options.tol = 1e-12;
    let result = fdc::verify(&star, &Candidate::Exact(vec!["20001/60000".into(); 20_000]), &options).unwrap();
    assert_eq!(result.verdict, Verdict::Optimal, "{:?}", (result.slem, result.lower, result.upper));
    assert!(result.repair < 1e-14 && (result.slem.unwrap() - 0.5).abs() < 1e-14);
}

/// Masses so far apart make the gap tiny. The bracket then depends on the path that the low-rank engine takes, so
/// `verify` must take the same one.
#[test]
fn what_solve_calls_optimal_verify_does_too() {
    for (seed, edges) in [(84, 400), (45, 400), (1, 800), (2, 800), (3, 1600)] {
        let masses: Vec<_> =
            (0..100).map(|node| 10f64.powf(f64::from((node * node + seed * node) % 61) / 10.0)).collect();
        let network = weighted(&format!("geometric:n=100,edges={edges},seed={seed}"), &masses);
        let options = options(Problem::Fmmc, Engine::Auto, Symmetry::Auto);
        let solution = fdc::solve(&network, &options).unwrap();
        let result =
            fdc::verify(&network, &Candidate::Edges(solution.weights.values().into()), &options).unwrap();
        assert!(result.verdict == Verdict::Optimal || solution.status == fdc::Status::Stopped, "{seed}");
        assert!(edges > 1500 || result.optimum.iterations == solution.iterations, "{seed}");
    }
}

#[test]
fn a_pin_between_heavy_nodes_may_pass_one() {
    let mut options = Options::default();
    options.pins = Pins::new([(0, 1.1)]);
    assert!(proven(&weighted("path:n=4", &[9.0, 9.0, 1.0, 1.0]), &options).upper < 1.0);
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn the_engines_agree_at_any_scale(edges in connected(10), masses in prop::collection::vec(1..6u8, 10), fmmc in any::<bool>(), scale in -200..200) {
        let (network, problem) = (Network::from_edges(edges).unwrap(), PROBLEMS[usize::from(fmmc)]);
        let solve = |engine, scale: f64| {
            let masses = masses.iter().take(network.node_count()).map(|&mass| scale * f64::from(mass));
            let options = reachable(problem, engine, Symmetry::Auto);
            proven(&network.with_masses(&Masses::Nodes(masses.collect())).unwrap(), &options)
        };
        let first = solve(Engine::Auto, 1.0);
        ENGINES.into_iter().for_each(|engine| assert_overlap(&first, &solve(engine, 10f64.powi(scale))));
        prop_assert!(!fmmc || first.weights.matrix().data().iter().all(|&entry| entry >= 0.0));
    }

    #[test]
    fn masses_a_millionfold_apart_leave_a_true_bracket(edges in connected(8), powers in prop::collection::vec(0..=6, 8), fmmc in any::<bool>()) {
        let network = Network::from_edges(edges).unwrap();
        let masses = powers.iter().take(network.node_count()).map(|&power| 10f64.powi(power));
        let network = network.with_masses(&Masses::Nodes(masses.collect())).unwrap();
        let [a, b] = INTERIOR_POINT.map(|engine| fdc::solve(&network, &options(PROBLEMS[usize::from(fmmc)], engine, Symmetry::Auto)).unwrap());
        assert_overlap(&a, &b);
        prop_assert_eq!(fdc::check(&a.certificate.to_json()).unwrap().validity, Validity::Valid);
    }
}
