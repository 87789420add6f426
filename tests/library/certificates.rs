//! A certificate that has been tampered with is never valid.

use fdc::{Engine, Problem, Symmetry, Validity};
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
        |c| nudge(&mut c["slow"][3][0], 0.1),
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
            fdc::check(&text.replace("\"version\":1", "\"version\":2"))
                .unwrap_err()
                .to_string()
                .contains("upgrade")
        );
    }
}

#[test]
fn a_claim_within_rounding_error_is_undecided() {
    let path = |lower: f64, upper: f64| {
        let claim = json!({
            "format": "fdc-certificate", "version": 1, "problem": "fdla", "nodes": ["x", "y", "z"], "edges": [[0, 1], [1, 2]],
            "weights": [0.5, 0.5], "lower": lower, "upper": upper, "slow": [[3], [0], [-3]], "fast": [[-1], [2], [-1]],
        });
        fdc::check(&claim.to_string()).unwrap().validity
    };
    assert_eq!(
        [path(0.5 - 1e-13, 0.5 + 1e-13), path(0.5, 0.6), path(0.4, 0.5)],
        [Validity::Valid, Validity::Undecided, Validity::Undecided]
    );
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
        if let Ok(fdc::Check { lower: Some(lower), upper: Some(upper), .. }) = fdc::check(&text) {
            prop_assert!(lower <= truth.upper.unwrap() && truth.lower.unwrap() <= upper);
        }
    }
}
