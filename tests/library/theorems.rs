//! Whole families: what is proven is true, what is false is refuted, and a certificate cannot be bent.

use std::time::Duration;

use fdc::{Conclusion, ErrorKind, FamilyFile, Monitor, Options, Proof, Validity};
use rayon::prelude::*;
use serde_json::Value;

use crate::support::{Written, dense_slem, proven, shipped, spec};

fn prove_with(source: &str, change: impl FnOnce(&mut Options)) -> Proof {
    let (family, mut options) =
        (FamilyFile::find(source, &Default::default()).unwrap().unwrap(), Options::default());
    options.problem = family.problem();
    change(&mut options);
    fdc::prove_family(&family, &options, |_, _| ()).unwrap()
}

fn prove(source: &str) -> Proof {
    prove_with(source, |_| ())
}

/// A family in n from `first` on, with the indices i and h from 1 to n. Each line of `links` may end in `: weight`.
fn family(first: u32, keys: &str, links: &str) -> Written {
    let edge = |line: &str| match line.split_once(':') {
        Some((link, weight)) => format!("[[edge]]\nlink = {link:?}\nweight = {weight:?}\n"),
        None => format!("[[edge]]\nlink = {line:?}\n"),
    };
    let (indices, edges) =
        ("indices = { i = \"1..n\", h = \"1..n\" }", links.split(';').map(edge).collect::<String>());
    Written::new(&format!("version = 1\nparameters = {{ n = \"{first}..\" }}\n{indices}\n{keys}\n{edges}"))
}

/// Triangles on one node, whose outer edges may weigh anything from 0 to 1 − 1/(2n).
fn triangles(outer: &str) -> Written {
    family(3, "problem = \"fmmc\"", &format!("c -- a[i]: 1/(2*n); c -- b[i]: 1/(2*n); a[i] -- b[i]: {outer}"))
}

/// Requires a valid certificate, and that `solve` agrees at some members of each theorem's own family file.
#[track_caller]
fn assert_proven(proof: &Proof) {
    assert_eq!(proof.verdict, Conclusion::Proven, "{:?}", proof.reason);
    let json = proof.certificate.as_ref().unwrap().to_json();
    assert_eq!(fdc::check(&json).unwrap().theorems.len(), proof.theorems.len());
    let document: Value = serde_json::from_str(&json).unwrap();
    for (theorem, stored) in proof.theorems.iter().zip(document["theorems"].as_array().unwrap()) {
        let (file, from) = (Written::new(stored["family"].as_str().unwrap()), theorem.from.unwrap_or(0));
        for n in
            [from, from + 1, from + 5].into_iter().filter(|&n| n < 100 && theorem.to.is_none_or(|to| n <= to))
        {
            let member =
                spec(&file.spec(&theorem.open.as_ref().map_or(String::new(), |open| format!("{open}={n}"))));
            let mut options = Options::default();
            options.problem = proof.problem;
            let (solution, claimed) = (proven(&member, &options), fdc::Candidate::ClosedForm);
            let slem = theorem.value.unwrap_or_else(|| dense_slem(&claimed.weights(&member).unwrap()));
            assert!(solution.lower - 1e-12 <= slem && slem <= solution.upper + 1e-12, "{theorem} at {n}");
            assert!(
                theorem.value.is_some()
                    || fdc::verify(&member, &claimed, &options).unwrap().verdict == fdc::Verdict::Optimal
            );
        }
    }
}

#[track_caller]
fn assert_refuted(file: &Written, at: i64, cause: &str) {
    let Proof { verdict, counterexample, reason, certificate, .. } = prove(&file.spec(""));
    assert_eq!(
        (verdict, counterexample.map(|member| member["n"])),
        (Conclusion::Refuted, Some(at)),
        "{reason:?}"
    );
    assert!(certificate.is_none() && reason.as_ref().unwrap().contains(cause), "{reason:?}");
}

#[test]
fn stated_formulas_are_proven_for_every_member() {
    for (name, keys, count) in [
        ("star", "m=1..4", 4),
        ("ccs", "m=1..4", 4),
        ("kcs", "m=2..3,k=2", 2),
        ("kcs-past-k-max", "n=2,m=3", 1),
        ("barbell", "", 1),
        ("wheel", "n=4..7", 4),
        ("hamming", "d=2,q=3", 1),
    ] {
        let proof = prove(&shipped(name, keys));
        assert_proven(&proof);
        assert_eq!(proof.theorems.len(), count, "{name}");
    }
}

#[test]
fn a_check_states_the_closed_form_that_was_claimed() {
    let proof = prove(&family(2, "slem = \"1 - 2/(n + 2)\"", "c -- a[i]").spec(""));
    let check = fdc::check(&proof.certificate.unwrap().to_json()).unwrap();
    assert!(check.theorems[0].ends_with("the optimum is 1 - 2/(n + 2)"), "{:?}", check.theorems);
}

#[test]
fn formulas_are_found() {
    for (keys, links, polynomial, first_weight) in [
        ("problem = \"fmmc\"", "c -- a[i]; c -- b[i]; a[i] -- b[i]", "2*n*s - (2*n - 1)", "1/(2*n)"),
        (
            "",
            "u -- a[i]; a[i] -- b[i]; b[i] -- v",
            "(n^2 + n - 1)*s - (n^2 - n + 1)",
            "(2*n - 2)/(n^2 + n - 1)",
        ),
        ("", "u -- a[i]; a[i] -- b[i]; b[i] -- c[i]; c[i] -- v", "(3*n + 6)*s^2 - 3*n*s - 2", "2/(n + 2)"),
        ("", "c -- a[i]; c -- b[i]; b[i] -- d[i]", "(4*n + 4)*s^3 - 4*n*s^2 - (n + 2)*s + n", "1 - s"),
        ("", "r -- a[i]: 2/(n + 2); a[i] -- b[i, h]", "(n^2 + 3*n + 2)*s^2 - (n^2 + n)*s - 2*n", "2/(n + 2)"),
        ("slem = \"n/(n + 2)\"", "node[0] -- node[i]", "(n + 2)*s - n", "2/(n + 2)"),
    ] {
        let proof = prove(&family(3, keys, links).spec(""));
        assert_proven(&proof);
        let main = &proof.theorems[0];
        assert_eq!(
            (main.from, &*main.polynomial, main.weights[0].weight.as_deref()),
            (Some(3), polynomial, Some(first_weight))
        );
        assert_proven(&prove(&Written::new(&proof.to_family_file().unwrap()).spec("")));
    }
}

#[test]
fn members_below_a_formula_are_listed() {
    let proof = prove("kcs:n=3,m=2,k=8..");
    assert_proven(&proof);
    let starts: Vec<_> =
        proof.theorems.iter().map(|theorem| (theorem.from, theorem.parameters.get("k").copied())).collect();
    assert_eq!(starts, [(Some(10), None), (None, Some(9)), (None, Some(8))]);
    assert!(proof.to_family_file().unwrap().contains("k = \"10..\""));
}

#[test]
fn small_members_keep_links_that_large_ones_lack() {
    let head = "version = 1\nparameters = { n = '2..' }\nindices = { i = '1..n', j = 'n..4' }\n";
    let links = "[[edge]]\nlink = 'hub -- leaf[i]'\n[[edge]]\nlink = 'hub -- extra[j]'\n";
    assert_refuted(&Written::new(&format!("{head}slem = 'n/(n + 2)'\n{links}")), 2, "too low");
    let proof = prove(&Written::new(&format!("{head}{links}")).spec(""));
    let optima: Vec<_> =
        proof.theorems.iter().map(|theorem| (theorem.from, theorem.slem.as_deref().unwrap())).collect();
    assert_eq!(optima, [(Some(5), "n/(n + 2)"), (None, "5/7"), (None, "5/7"), (None, "5/7")]);
    let looped = prove(&family(2, "", "c[4] -- leaf[i]; c[4] -- c[min(n, 4)]").spec(""));
    assert_eq!(looped.theorems.last().unwrap().slem.as_deref(), Some("3/5"));
}

#[test]
fn free_weights_may_differ_by_very_little() {
    let head = "version = 1\nproblem = 'fmmc'\nindices = { i = '0..5', j = '0..2' }\n";
    let spokes = "[[edge]]\nlink = 'c -- a[i + 0]'\nweight = '1/6'\n";
    let rim = "[[edge]]\nlink = 'a[2*j] -- a[2*j + 1]'\nweight = '1/4 + j/10^200'\n";
    assert_proven(&prove(&Written::new(&[head, spokes, rim].concat()).spec("")));
}

#[test]
fn built_in_families_have_the_graphs_of_their_specs() {
    let shapes = ["palm", "lollipop", "semi-complete", "ladder"]
        .map(|shape| format!("star:n=3,m=1,branch={shape},q=2"));
    let others = "ccs:n=3,m=2 kcs:n=2,m=2,k=3 path:n=4 cycle:n=5 complete:n=4 bipartite:a=2,b=3 wheel:n=6 barbell:n=3 hypercube:d=3 grid:rows=2,cols=3 torus:rows=2,cols=4";
    for text in shapes.iter().map(String::as_str).chain(others.split(' ')) {
        let proof = prove(&format!("{text}..{}", text.rsplit('=').next().unwrap()));
        let (ours, theirs) = (spec(&Written::new(&proof.to_family_file().unwrap()).spec("")), spec(text));
        let solution = proven(&theirs, &Options::default());
        assert_eq!(
            [ours.node_count(), ours.edge_count()],
            [theirs.node_count(), theirs.edge_count()],
            "{text}"
        );
        assert!((solution.lower..=solution.upper).contains(&proof.theorems[0].value.unwrap()), "{text}");
    }
}

#[test]
fn false_claims_are_refuted_where_they_first_fail() {
    let star = |first, keys, weight| family(first, keys, &format!("c -- a[i]: {weight}; a[i] -- b[i]: 1/2"));
    assert_refuted(&star(1, "", "2/(n + 2)"), 1, "better");
    assert_refuted(&star(2, "", "2/(n + 2) + 10^-60"), 2, "");
    assert_refuted(&star(2, "", "2/(min(n, 1234567) + 2)"), 1_234_568, "better");
    assert_refuted(&star(2, "", "2/(n + 2) + max(0, n - 3*10^9)/10^60"), 3_000_000_001, "");
    assert_refuted(
        &star(2, "polynomial = \"(2*n + 4)*s^2 - 2*n*s - 2 + 10^-60\"", "2/(n + 2)"),
        2,
        "optimum",
    );
    assert_refuted(&star(2, "polynomial = \"(n + 2)*s^2 - n*s - 1\"\nroot = 2", "2/(n + 2)"), 2, "too low");
    assert_refuted(&triangles("n/4000001"), 4_000_001, "negative entry");
    assert_refuted(&triangles("1/2 - max(0, 1 - (n - 777777)^2)"), 777_777, "negative entry");
    assert_refuted(&family(2, "", "c -- a[i]: 1/(n + 1); a[i] -- b[i]"), 2, "better");
    assert_refuted(&family(2, "slem = \"n/(n + 3)\"", "c -- a[i]"), 2, "too low");
    assert_refuted(&triangles("mod(n, 7)/5"), 5, "negative entry");
}

#[test]
fn a_pole_in_the_range_is_met() {
    assert_refuted(&triangles("(n - 5000)/(2*n - 10000)"), 5000, "no value");
    // This one falls between two members, and the weight stays within its range at all of them.
    assert_proven(&prove(&triangles("1/2 + 1/(10*(2*n - 10001))").spec("")));
}

#[test]
fn a_huge_range_below_a_change_is_one_case() {
    let proof = prove(&triangles("min(1/2, n/10^9)").spec(""));
    assert_proven(&proof);
    assert!(proof.theorems.len() == 1 && proof.certificate.unwrap().to_json().len() < 5000);
}

#[test]
fn roots_that_cross_and_a_vanishing_leading_coefficient_are_met() {
    let star = |polynomial: &str| {
        family(2, &format!("polynomial = \"((n + 2)*s - n)*({polynomial})\""), "c -- a[i]: 2/(n + 2)")
    };
    // The second root is the larger one up to n = 17, and the same at 18.
    assert_refuted(&star("10*s - 9"), 2, "too high");
    assert_proven(&prove(&star("10*s - 9").spec("n=18..")));
    // At n = 7 this has no second root. At 8 it is 1, and from 9 on it is below the first.
    assert_proven(&prove(&star("(n - 7)*s - 1").spec("")));
    // The two formulas of K(4, b) meet at b = 4 and at b = 8.
    assert_proven(&prove(&shipped("bipartite", "a=4")));
}

#[test]
fn what_is_out_of_reach_is_undecided() {
    for (source, cause) in [
        (shipped("path", ""), "cannot be permuted"),
        (shipped("star", "m=1.."), "only one open parameter"),
        ("hypercube:d=2..".into(), "must be polynomials"),
    ] {
        let proof = prove(&source);
        assert!(
            proof.verdict == Conclusion::Undecided
                && proof.reason.unwrap().contains(cause)
                && proof.certificate.is_none()
        );
    }
    assert!(
        prove(&family(2, "", "a[i, h] -- a[h, i]; c -- a[i, h]").spec(""))
            .reason
            .unwrap()
            .contains("cannot be permuted")
    );
    let huge = "version = 1\nindices = { j = '2^63 - 1..2^63 + 1' }\nslem = '0'\n[[edge]]\nlink = 'hub -- a[j + 0]'\nweight = '1/2'";
    assert_eq!(prove(&Written::new(huge).spec("")).verdict, Conclusion::Undecided);
    assert!(prove(&triangles("mod(n, 2)/2").spec("")).reason.unwrap().contains("out of reach"));
}

#[test]
fn a_failure_past_every_member_that_can_be_named_is_never_proven() {
    // The outer edges overfill their ends from n = 10^20 on.
    let proof = prove(&triangles("n/10^20").spec(""));
    assert!(proof.verdict == Conclusion::Undecided && proof.theorems.is_empty());
    assert!(proof.reason.as_ref().unwrap().contains("past 10^18"), "{:?}", proof.reason);
}

#[test]
fn a_time_limit_or_a_monitor_ends_the_work() {
    let timed = prove_with("star:n=2..,m=1..3", |options| options.time_limit = Some(Duration::ZERO));
    let watched = prove_with("kcs:n=3,m=2,k=10..", |options| options.monitor = Some(Monitor::new(|_| false)));
    for (proof, left) in [(timed, "on star:n=2..,m=1, "), (watched, "on kcs:n=3,m=2,k=10.., ")] {
        let reason = proof.reason.unwrap();
        assert!(proof.verdict == Conclusion::Undecided && reason.contains("interrupted"));
        assert!(reason.starts_with(left), "{reason}");
    }
}

#[test]
fn the_reason_names_the_members_that_are_left() {
    let head = "version = 1\nparameters = { n = '2..' }\nindices = { i = '1..n', j = 'n..300' }\n";
    let links = "[[edge]]\nlink = 'hub -- leaf[i]'\n[[edge]]\nlink = 'hub -- extra[j]'\n";
    let proof = prove(&Written::new(&format!("{head}{links}")).spec(""));
    assert_eq!((proof.verdict, proof.theorems[0].from), (Conclusion::Undecided, Some(301)));
    assert!(proof.reason.as_ref().unwrap().contains(":n=2..300, "), "{:?}", proof.reason);
}

/// The text with each of its numbers changed in turn, up and down.
fn changes(json: &str) -> Vec<String> {
    let runs = json.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let places = runs.scan(0, |end, run| Some((std::mem::replace(end, *end + run.len()), *end)));
    let numbers =
        places.filter_map(|(start, end)| Some((start, end, json[start..end].parse::<i128>().ok()?)));
    numbers
        .flat_map(|(start, end, value)| {
            [value + 1, value - 1].map(|new| format!("{}{new}{}", &json[..start], &json[end..]))
        })
        .collect()
}

#[test]
fn a_changed_certificate_is_rejected_or_still_true() {
    let graph = fdc::prove(&spec("ccs:n=3,m=1"), None, &Options::default()).unwrap();
    for proof in [
        prove("kcs:n=3,m=2,k=9.."),
        prove(&shipped("barbell", "")),
        prove(&triangles("min(1/2, n/20)").spec("")),
        graph,
    ] {
        let json = proof.certificate.unwrap().to_json();
        let optima = |check: fdc::Check| {
            Vec::from_iter(check.theorems.iter().map(|line| line.split_once(": the").unwrap().1.to_owned()))
        };
        let (stated, all) = (optima(fdc::check(&json).unwrap()), changes(&json));
        let kept: Vec<_> = all
            .par_iter()
            .filter_map(|text| {
                Some((text, fdc::check(text).ok().filter(|check| check.validity == Validity::Valid)?))
            })
            .collect();
        assert!(3 * kept.len() < all.len(), "{} of {}", kept.len(), all.len());
        for (text, check) in kept {
            assert_eq!(optima(check), stated, "{text}");
            let [before, after] =
                [&json, text].map(|text| serde_json::from_str::<Value>(text).unwrap()["theorems"].clone());
            for (before, after) in before.as_array().unwrap().iter().zip(after.as_array().unwrap()) {
                assert_eq!(before["graph"]["edges"], after["graph"]["edges"]);
                if before["family"] != after["family"] {
                    let changed = prove(&Written::new(after["family"].as_str().unwrap()).spec(""));
                    assert_proven(&changed);
                    assert_eq!(changed.theorems[0].polynomial, after["polynomial"], "{text}");
                }
            }
        }
    }
}

#[test]
fn a_certificate_past_the_limits_is_refused() {
    let json = prove("star:n=2..,m=2").certificate.unwrap().to_json();
    for field in ["x^65 - 2", "x^999999999", "(x + n)^400", "9^9^9^9*x", &format!("{}*x", "9".repeat(5000))] {
        let mut document: Value = serde_json::from_str(&json).unwrap();
        document["theorems"][0]["cases"][0]["witness"]["field"] = field.into();
        assert_eq!(fdc::check(&document.to_string()).unwrap_err().kind(), ErrorKind::Limit, "{field:.20}");
    }
}
