//! Specs with ranges, in suites and sweeps.

use serde_json::Value;

use crate::support::Folder;

const RANGES: [&str; 3] =
    ["erdos-renyi:n=6..7,p=0.5,seed=1..2", "small-world:n=8,k=1..2,p=0.2", "ring:n=4..5,k=2"];

#[test]
fn ranges_are_written_out_in_a_sweep() {
    let out = Folder::new().pipe(&(RANGES.join("\n") + "\nwheel:n=6..4\n"), "batch", 2).out;
    let lines: Vec<Value> = out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(
        lines.iter().map(|line| line["line"].as_u64().unwrap()).collect::<Vec<_>>(),
        [1, 1, 1, 1, 2, 2, 3, 3, 4]
    );
    assert!(lines[2]["graph"] == "erdos-renyi:n=7,p=0.5,seed=1" && lines[2]["nodes"] == 7);
    assert!(lines[8]["error"].as_str().unwrap().contains("empty"));
}

#[test]
fn ranges_are_recorded_in_a_suite() {
    let folder = Folder::new();
    folder.write(
        "s.toml",
        RANGES.iter().fold("version = 1\n".into(), |text: String, graph| {
            format!("{text}[[case]]\ngraph = '{graph}'\n")
        }),
    );
    assert_eq!(folder.json("suite s.toml --record", 0)["recorded"], 8);
    assert_eq!(folder.json("suite s.toml", 0)["passed"], 8);
}
