//! A certificate that has been tampered with is never valid.

use fdc::{Candidate, Engine, Network, Options, Problem, Symmetry, Validity};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::{options, proven, seeded, spec};

fn certificate(problem: Problem, symmetry: Symmetry) -> String {
    proven(&spec("kcs:n=3,m=2,k=2"), &options(problem, Engine::Native, symmetry)).certificate.to_json()
}

fn nudge(value: &mut Value, by: f64) {
    *value = json!(value.as_f64().unwrap() + by);
}

fn pop(list: &mut Value) {
    list.as_array_mut().unwrap().pop();
}

#[test]
fn every_kind_of_tampering_is_rejected() {
    let tamperings: [fn(&mut Value); 16] = [
        |c| nudge(&mut c["weights"][0], 0.01),
        |c| c["weights"][0] = json!(1e300),
        |c| nudge(&mut c["lower"], 1e-7),
        |c| nudge(&mut c["upper"], -1e-9),
        |c| c["edges"][2] = json!([2, 5]),
        |c| c["edges"][2] = c["edges"][1].clone(),
        |c| c["edges"][2] = json!([2, 99]),
        |c| c["edges"][2] = json!([2, 2]),
        |c| c["slow"][1][0] = Value::Null,
        |c| c["slow"][3][0] = json!(2.0 * c["slow"][3][0].as_f64().unwrap() + 1e6),
        |c| pop(&mut c["slow"][1]),
        |c| pop(&mut c["fast"]),
        |c| pop(&mut c["weights"]),
        |c| c["automorphisms"] = json!([[[0, 3]]]),
        |c| c["pinned"] = json!([99]),
        |c| c["problem"] = json!(if c["problem"] == "fdla" { "fmmc" } else { "other" }),
    ];
    for (problem, symmetry) in
        [(Problem::Fdla, Symmetry::Off), (Problem::Fdla, Symmetry::On), (Problem::Fmmc, Symmetry::On)]
    {
        let text = certificate(problem, symmetry);
        for (place, tamper) in tamperings.iter().enumerate() {
            let mut forged = serde_json::from_str(&text).unwrap();
            tamper(&mut forged);
            assert_eq!(
                fdc::check(&forged.to_string()).unwrap().validity,
                Validity::Invalid,
                "tampering {place}"
            );
        }
        assert_eq!(
            fdc::check(&text.replace("\"lower\":", "\"lower\":NaN,\"x\":")).unwrap().validity,
            Validity::Invalid
        );
        assert!(fdc::check(&text[..text.len() / 2]).is_err());
        assert!(
            fdc::check(&text.replace("\"version\":1", "\"version\":4"))
                .unwrap_err()
                .to_string()
                .contains("upgrade")
        );
    }
}

#[test]
fn a_small_claim_within_rounding_error_is_settled_exactly() {
    let path = |lower: f64, upper: f64| {
        let claim = json!({
            "format": "fdc-certificate", "version": 1, "problem": "fdla", "nodes": ["x", "y", "z"], "edges": [[0, 1], [1, 2]],
            "weights": [0.5, 0.5], "lower": lower, "upper": upper, "slow": [[3], [0], [-3]], "fast": [[-1], [2], [-1]],
        });
        fdc::check(&claim.to_string()).unwrap().validity
    };
    assert_eq!([path(0.5 - 1e-13, 0.5 + 1e-13), path(0.5, 0.6), path(0.4, 0.5)], [Validity::Valid; 3]);
    assert_eq!([path(0.5f64.next_up(), 0.6), path(0.4, 0.5f64.next_down())], [Validity::Invalid; 2]);
}

#[test]
fn a_large_claim_within_rounding_error_is_undecided() {
    let solution = proven(&spec("path:n=2000"), &Options::default());
    let mut claim: Value = serde_json::from_str(&solution.certificate.to_json()).unwrap();
    claim["weights"] = json!(vec![0.5; 1999]);
    claim["upper"] = json!((std::f64::consts::PI / 2000.0).cos());
    assert_eq!(fdc::check(&claim.to_string()).unwrap().validity, Validity::Undecided);
}

/// The graph is too large for the exact checker to settle what doubles leave open.
#[test]
fn overflow_never_makes_a_true_certificate_invalid() {
    let network = spec("geometric:n=200,edges=400").with_masses(&fdc::Masses::Degree).unwrap();
    let text = proven(&network, &Options::default()).certificate.to_json();
    let scaled = |keys: [&str; 2], power: i32| {
        fn scale(value: &mut Value, factor: f64) {
            match value.as_array_mut() {
                Some(items) => items.iter_mut().for_each(|item| scale(item, factor)),
                None => *value = json!(factor * value.as_f64().unwrap()),
            }
        }
        let mut certificate: Value = serde_json::from_str(&text).unwrap();
        keys.iter().for_each(|key| scale(&mut certificate[key], 2f64.powi(power)));
        certificate
    };
    let validity = |certificate: &Value| fdc::check(&certificate.to_string()).unwrap().validity;
    for power in [336, -336, 1000, -900] {
        let mut certificate = scaled(["masses", "weights"], power);
        assert_eq!(validity(&certificate), Validity::Valid, "{power}");
        nudge(&mut certificate["upper"], -1e-6);
        assert_eq!(validity(&certificate), Validity::Invalid, "{power}");
    }
    assert_eq!(validity(&scaled(["slow", "fast"], 600)), Validity::Undecided);
    let mut heavy = scaled(["masses", "weights"], 0);
    (heavy["weights"][0], heavy["upper"]) = (json!(1e200), json!(1e210));
    assert_eq!(validity(&heavy), Validity::Undecided);
}

/// A true certificate for the path of three nodes, which this change alone must make invalid.
#[track_caller]
fn assert_refuted(change: Value, reason: &str) {
    let mut claim = json!({
        "format": "fdc-certificate", "version": 2, "problem": "fmmc", "nodes": ["x", "y", "z"], "edges": [[0, 1], [1, 2]],
        "weights": [0.5, 0.5], "lower": 0.0, "upper": 0.9, "slow": [[3], [0], [-3]], "fast": [[-1], [2], [-1]],
        "prices": [0, 0, 0], "automorphisms": [[[0, 2]]],
    });
    assert_eq!(fdc::check(&claim.to_string()).unwrap().validity, Validity::Valid);
    change.as_object().unwrap().iter().for_each(|(key, value)| claim[key] = value.clone());
    let check = fdc::check(&claim.to_string()).unwrap();
    assert!(
        check.validity == Validity::Invalid && check.reason.as_ref().unwrap().contains(reason),
        "{check:?}"
    );
}

#[test]
fn a_negative_price_is_refused() {
    assert_refuted(json!({ "prices": [-1, 0, 0] }), "price");
}

#[test]
fn weights_that_fmmc_forbids_are_refused() {
    assert_refuted(json!({ "weights": [0.55, 0.55] }), "negative entry");
    assert_refuted(json!({ "masses": [1, 0.9, 1] }), "negative entry");
}

#[test]
fn pins_with_automorphisms_need_version_3_and_must_be_kept_by_them() {
    assert_refuted(json!({ "pinned": [0, 1] }), "version 3");
    for lower in [json!(0), json!("0")] {
        assert_refuted(json!({ "pinned": [0], "version": 3, "lower": lower }), "changes a pin");
        assert_refuted(
            json!({ "pinned": [0, 1], "version": 3, "lower": lower, "weights": [0.5, 0.4] }),
            "changes a pin",
        );
    }
}

#[test]
fn masses_need_version_2_and_must_be_kept_by_the_automorphisms() {
    assert_refuted(json!({ "masses": [1, 1, 1], "version": 1 }), "version 2");
    assert_refuted(json!({ "masses": [1, 1, 1.01] }), "mass");
    assert_refuted(json!({ "masses": [1, -1, 1] }), "mass");
}

#[test]
fn a_mode_on_three_nodes_of_many_is_not_missed() {
    // A tree of 50,000 nodes, with a fork at one leaf. The fork's two prongs set the SLEM, at either end.
    const NODES: usize = 50_000;
    let tree = (1..NODES - 2).map(|node| ((node - 1) / 3, node));
    let edges: Vec<_> = tree.chain([(NODES - 3, NODES - 2), (NODES - 3, NODES - 1)]).collect();
    let network = Network::from_edges(edges.iter().copied()).unwrap();
    // Hung on a weight of 0.001, heavy prongs have the eigenvalue 3w + 0.001·2/3, to within 10⁻⁶.
    for (prongs, expected) in [([1e-7, 1.1e-7], 1.0 - 1e-7), ([0.666_443_6; 2], 1.0 - 2.2e-6)] {
        let weights = [vec![0.2; NODES - 4], vec![0.001], prongs.to_vec()].concat();
        let slem = Candidate::Edges(weights.clone()).weights(&network).unwrap().slem().unwrap();
        assert!((slem - expected).abs() < 0.2 * (1.0 - expected), "{slem}");
        let empty = vec![[0.0; 0]; NODES];
        let validity = |share: f64| {
            let claim = json!({
                "format": "fdc-certificate", "version": 1, "problem": "fdla", "nodes": network.names().collect::<Vec<_>>(),
                "edges": edges, "weights": weights, "lower": 0.0, "upper": slem + share * (1.0 - slem), "slow": empty, "fast": empty,
            });
            fdc::check(&claim.to_string()).unwrap().validity
        };
        assert_eq!([validity(1e-4), validity(-1e-4)], [Validity::Valid, Validity::Invalid], "{slem}");
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_mutated_certificate_is_valid_only_if_it_is_true(place in any::<usize>(), byte in "[-0-9e.,\\[\\]\"]") {
        let mut text = include_str!("../frozen/fmmc.certificate.json").to_owned();
        let truth = fdc::check(&text).unwrap();
        let first = text.find("\"weights\"").unwrap();
        let place = first + place % (text.len() - first);
        text.replace_range(place..=place, &byte);
        if let Ok(fdc::Check { validity, lower: Some(lower), upper: Some(upper), .. }) = fdc::check(&text) {
            let (least, most) = (truth.lower.unwrap(), truth.upper.unwrap());
            prop_assert!(lower <= most && least <= upper);
            let claim = |key: &str| serde_json::from_str::<Value>(&text).unwrap()[key].as_f64().unwrap();
            prop_assert_eq!(validity == Validity::Valid, claim("lower") <= lower && upper <= claim("upper"));
            prop_assert!(validity == Validity::Invalid || (claim("lower") <= most && least <= claim("upper")));
        }
    }
}
