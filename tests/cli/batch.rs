//! Sweeps: in order, past bad lines, in shards, and over every small graph.

use serde_json::Value;

use crate::support::{Folder, number};

fn batch(input: &str, flags: &str, code: i32) -> Vec<Value> {
    let output = Folder::new().pipe(input, &format!("batch {flags}"), code);
    output.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn a_bad_line_is_reported_in_its_place() {
    let lines = batch("# a comment\ngrid:rows=9,cols=11\nDQc\n\nno such file\r\n:Cdv\nA?\n", "--jobs 3", 2);
    let nodes: Vec<_> = lines.iter().map(|line| (number(&line["line"]), line["nodes"].as_u64())).collect();
    assert_eq!(nodes, [(2.0, Some(99)), (3.0, Some(5)), (5.0, None), (6.0, Some(4)), (7.0, None)]);
    assert!(lines[4]["error"].as_str().unwrap().contains("disconnected"));
}

#[test]
fn the_shards_together_equal_the_whole() {
    let input: String = (3..20).map(|n| format!("cycle:n={n}\n")).collect();
    let results = |flags: &str| {
        batch(&input, flags, 0)
            .iter()
            .map(|line| (line["line"].as_u64(), line["slem"].to_string()))
            .collect::<Vec<_>>()
    };
    let mut merged: Vec<_> = (1..=3).flat_map(|shard| results(&format!("--shard {shard}/3"))).collect();
    merged.sort();
    assert_eq!((merged.len(), merged), (17, results("")));
}

/// Graphs on which an engine's plain iteration stalls, then a sample of those on 8 nodes.
#[test]
fn both_engines_prove_small_hard_graphs_and_agree() {
    let input = include_str!("hard.g6");
    for problem in ["fdla", "fmmc"] {
        let [native, clarabel] = ["native", "clarabel"]
            .map(|engine| batch(input, &format!("--problem {problem} --engine {engine}"), 0));
        assert_eq!(native.len(), input.lines().count());
        for (a, b) in native.iter().zip(&clarabel) {
            assert!(
                number(&a["lower"]) <= number(&b["upper"]) && number(&b["lower"]) <= number(&a["upper"]),
                "{a} misses {b}"
            );
        }
    }
}
