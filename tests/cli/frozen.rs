//! Files that users have stored must open, whole, in every later release. Add samples; never edit one.

use serde_json::json;

use crate::support::{Folder, number};

fn samples(folder: &Folder, matches: impl Fn(&str) -> bool, count: usize) -> Vec<String> {
    let names: Vec<_> = folder.names().into_iter().filter(|name| matches(name)).collect();
    assert_eq!(names.len(), count);
    names
}

#[test]
fn stored_certificates_are_valid() {
    let folder = Folder::with_copy_of("tests/frozen");
    for name in samples(&folder, |name| name.ends_with(".certificate.json"), 7) {
        let check = folder.json(&format!("check {name}"), 0);
        assert!(number(&check["upper"]) - number(&check["lower"]) < 1e-7, "{name}");
    }
}

#[test]
fn stored_theorems_are_valid() {
    let folder = Folder::with_copy_of("tests/frozen");
    for name in samples(&folder, |name| name.ends_with(".theorem.json"), 4) {
        assert!(folder.json(&format!("check {name}"), 0)["theorems"][0].is_string(), "{name}");
    }
}

#[test]
fn stored_weights_are_optimal() {
    let folder = Folder::with_copy_of("tests/frozen");
    for name in samples(&folder, |name| name.starts_with("weights."), 8) {
        folder.run(&format!("verify graph.json --weights {name}"), 0);
    }
}

#[test]
fn stored_graphs_keep_their_edges_and_names() {
    let folder = Folder::with_copy_of("tests/frozen");
    let numbered =
        ["mtx", "npy", "col", "g6", "s6", "mat", "npz", "metis", "konect", ".m", "signs", "lists", "tensor"];
    for name in samples(&folder, |name| name.starts_with("graph."), 25) {
        let solution = folder.json(&format!("solve {name} --problem fmmc"), 0);
        assert!(solution["edges"] == 4 && (number(&solution["slem"]) - 7.0 / 11.0).abs() < 1e-7, "{name}");
        if !numbered.iter().any(|extension| name.ends_with(extension)) {
            assert_eq!(solution["node_order"], json!(["Zürich", "=1+1", "a, b", "007"]), "{name}");
        }
    }
}

#[test]
fn the_stored_suite_passes() {
    assert_eq!(Folder::with_copy_of("tests/frozen").json("suite suite.toml", 0)["passed"], 8);
    assert_eq!(Folder::with_copy_of("tests/frozen").json("suite digits.suite.toml", 0)["passed"], 5);
    assert_eq!(Folder::with_copy_of("tests/frozen").json("suite slem.suite.toml", 0)["passed"], 3);
    assert_eq!(Folder::with_copy_of("tests/frozen").json("suite family.suite.toml", 0)["passed"], 4);
}

#[test]
fn stored_families_hold() {
    let folder = Folder::with_copy_of("tests/frozen");
    for name in samples(&folder, |name| name.ends_with(".family.toml"), 3) {
        let result = folder.json(&format!("verify {name}"), 0);
        assert!(
            result["members"].as_array().unwrap().iter().all(|member| member["claimed"].is_number()),
            "{name}"
        );
    }
    assert_eq!(folder.json("solve polynomial.family.toml:k=10", 0)["node_order"][0], "hub_1");
}

#[test]
fn stored_limits_hold() {
    let folder = Folder::with_copy_of("tests/frozen/limits");
    for name in samples(&folder, |name| name.ends_with(".certificate.json"), 4) {
        let check = folder.json(&format!("check {name}"), 0);
        assert!(
            check["infeasible"] == true || number(&check["upper"]) - number(&check["lower"]) < 1e-7,
            "{name}"
        );
    }
    assert_eq!(folder.json("suite limits.suite.toml", 0)["passed"], 5);
    folder.run("verify path:n=4 --problem connectivity --weights laplacian.mtx", 0);
}

#[test]
fn the_sdpa_form_is_unchanged() {
    let folder = Folder::with_copy_of("tests/frozen");
    folder.run("export graph.json --problem fmmc --output now.dat-s", 0);
    assert_eq!(folder.read("now.dat-s"), folder.read("fmmc.dat-s"));
}
