//! `fdc design`.

use approx::assert_abs_diff_eq;
use serde_json::json;

use crate::support::{Folder, number, project};

const PATH: &str = "a b\nb c\nc d\nd e\ne f\n";

#[test]
fn the_best_link_for_germany50_is_proven() {
    let folder = Folder::with_copy_of("data");
    let found =
        folder.json("design germany50.edges --add 1 -o new.json -o new.svg --certificate proof.json", 0);
    assert_eq!((&found["status"], &found["added"]), (&json!("best"), &json!([["Bremerhaven", "Kempten"]])));
    assert_abs_diff_eq!(1.0 - number(&found["after"]), 0.0823, epsilon = 5e-5);
    assert!(number(&found["upper"]) - number(&found["bound"]) <= 1e-7);
    let saved = folder.json("verify new.json --weights new.json", 0);
    assert_abs_diff_eq!(number(&saved["slem"]), number(&found["after"]), epsilon = 1e-12);
    assert!(folder.read("new.svg").contains("Bremerhaven – Kempten: added"));
    folder.run("check proof.json", 0);
}

#[test]
fn a_summary_claims_no_more_than_is_proven() {
    let out = Folder::new().run("design grid:rows=5,cols=6 --add 3", 0).out;
    assert!(out.contains("the best found, which is not proven") && !out.contains("optimal"), "{out}");
    assert_eq!(out.lines().skip_while(|line| !line.starts_with("links")).count(), 4);
}

#[test]
fn no_gain_is_measured_from_a_gap_that_may_be_zero() {
    let out = Folder::new().run("design cycle:n=6 --add 1 --self-weights 0", 3).out;
    assert!(!out.contains('%'), "{out}");
}

#[test]
fn one_file_gives_the_candidates_and_their_weights() {
    let folder = Folder::new();
    folder.write("path.txt", PATH).write("links.txt", "f a 1\na c 5\n");
    let found = folder.json(
        "design path.txt --add 1 --candidates links.txt --edge-weights links.txt --problem connectivity",
        0,
    );
    // The budget is that of the five edges, and a weight of 5 would leave the rest none.
    assert_eq!(found["added"], json!([["f", "a"]]));
    assert_abs_diff_eq!(number(&found["before"]), 12.0 / 42.0, epsilon = 1e-6);
}

#[test]
fn a_header_says_where_the_ends_are() {
    let folder = Folder::new();
    folder.write("path.txt", PATH).write("links.csv", "id,source,target\n1,b,e\n2,e,b\n3,a,c\n");
    let run = folder.run("design path.txt --add 1 --candidates links.csv --json", 0);
    assert!(
        run.out.contains(r#""added":[["b","e"]]"#) && run.err.contains("1 repeated candidate"),
        "{}",
        run.err
    );
    let frozen = project("tests/frozen/candidates.txt");
    let found = folder.json(&format!("design path.txt --add 1 --candidates {}", frozen.display()), 0);
    assert_eq!(found["added"], json!([["a", "f"]]));
}

#[test]
fn failures_come_worst_first() {
    let folder = Folder::new();
    folder.write("graph.txt", "a b\nb c\nc d\nd a\na c\nd e\n");
    let found = folder.json("design graph.txt --failures -o marked.svg", 0);
    let failures = found["failures"].as_array().unwrap();
    assert_eq!(
        [&failures[0]["u"], &failures[0]["v"], &failures[0]["after"]],
        [&json!("d"), &json!("e"), &json!(null)]
    );
    assert!(failures[1..].is_sorted_by_key(|failure| -number(&failure["after"])) && failures.len() == 6);
    assert!(failures[1..].iter().all(|failure| number(&failure["untuned"]) >= number(&failure["lower"])));
    assert!(folder.read("marked.svg").contains("d – e: most missed"));
}

#[test]
fn no_time_gives_a_whole_choice_and_true_bounds() {
    let folder = Folder::new();
    let found = folder.json("design grid:rows=6,cols=7 --drop 5 --time-limit 0", 3);
    assert_eq!((&found["status"], found["dropped"].as_array().unwrap().len()), (&json!("stopped"), 5));
    assert!(number(&found["bound"]) <= number(&found["upper"]) && number(&found["upper"]) < 1.0);
    assert_eq!(folder.json("design grid:rows=6,cols=7 --failures --time-limit 0", 3)["failures"], json!([]));
}

#[test]
fn bad_input_is_refused() {
    let folder = Folder::new();
    folder
        .write("path.txt", PATH)
        .write("parts.txt", "a b\nc d\ne f\n")
        .write("fixed.txt", PATH.replace('\n', " 1\n"));
    let with = |rows: &str, graph: &str, cause: &str| {
        folder.write("links.txt", rows).refuses(&format!("design {graph} --candidates links.txt"), cause);
    };
    with(
        "a c\nc b\n",
        "path.txt --add 1",
        r#"links.txt: line 2: the candidate ("c", "b") is already an edge"#,
    );
    with("a c\na z\n", "path.txt --add 1", r#"links.txt: line 2: node "z" is unknown"#);
    with("y z\n", "path.txt --add 1", r#"node "y" is unknown"#);
    with("a a\n", "path.txt --add 1", "joins a node to itself");
    with("a c d e\nb d\n", "path.txt --add 1", "line 1: this row is not `u v`");
    with("source,target\n", "path.txt --add 1", "lists no links");
    with("a c\nc a\n", "path.txt --add 2", "2 links cannot be chosen from 1 candidate; give --add at most 1");
    with("a c\nb d\n", "parts.txt --add 2", r#"no path joins the nodes ("a", "e")"#);
    with("a c\n", "path.txt --add 1 --output links.txt", "links.txt");
    with("a c\n", "path.txt --drop 1", "cannot be used with");
    for (arguments, cause) in [
        ("path.txt", "--add"),
        ("path.txt --add 0", "1 or more"),
        ("path.txt --add 11", "at most 10"),
        ("complete:n=4 --add 1", "no candidates"),
        ("path.txt --drop 1", "it is a tree"),
        ("cycle:n=5 --drop 2", "needs 4 to stay connected; give --drop at most 1"),
        ("parts.txt --add 1", "cannot join its 3 components; give --add at least 2"),
        ("parts.txt --drop 1", "disconnected"),
        ("parts.txt --failures", "disconnected"),
        ("path.txt --add 1 --problem connectivity --edge-weights fixed.txt", "has no upper limit"),
    ] {
        folder.refuses(&format!("design {arguments}"), cause);
    }
}
