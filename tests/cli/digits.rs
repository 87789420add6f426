//! `--digits` and `formula --discover`.

use serde_json::json;

use crate::support::{Folder, number};

/// A star with tails of 1, 1 and 2 edges. Its optimum is √(7/12).
const STAR: &str = "hub a\nhub b\nhub c\nc d\n";
const OPTIMUM: &str = "0.76376261582597333443134119895466808149740942946132";

#[test]
fn a_solve_saves_all_of_its_digits() {
    let folder = Folder::new();
    folder.write("g.txt", STAR);
    let solved = folder
        .json("solve g.txt --digits 50 --certificate c.json -o w.csv -o w.json -o w.dot -o w.graphml", 0);
    let checked = folder.json("check c.json", 0);
    for bound in ["lower", "upper"] {
        assert!(solved["digits"][bound].as_str().unwrap().starts_with(OPTIMUM), "{solved}");
        assert_eq!((&checked["digits"][bound], &checked[bound]), (&solved["digits"][bound], &solved[bound]));
    }
    for command in ["solve g.txt --digits 50", "check c.json", "verify g.txt --weights w.csv --digits 50"] {
        assert_eq!(folder.run(command, 0).out.matches(OPTIMUM).count(), 2, "{command}");
    }
    for file in ["w.json", "w.dot", "w.graphml"] {
        folder.run(&format!("verify g.txt --weights {file} --digits 50"), 0);
    }
    folder.write(
        "c.json",
        folder
            .read("c.json")
            .replace(&format!("\"upper\":\"{OPTIMUM}"), &format!("\"upper\":\"{}0", &OPTIMUM[..51])),
    );
    folder.run("check c.json", 1);
}

#[test]
fn files_are_taken_as_exact() {
    let folder = Folder::new();
    let verdict = |content: &str, flags: &str, code| {
        folder.write("w.txt", content).json(&format!("verify path:n=3 --digits 60 {flags} w.txt"), code)
    };
    assert_eq!(verdict("0 1 1/2\n1 2 0.5\n", "--weights", 0)["verdict"], "optimal");
    for flag in ["--weights", "--pin"] {
        let wrong = verdict("0 1 1/2\n2 1 0.50000000000000000001\n", flag, 1);
        assert!(
            wrong["verdict"] == "suboptimal" && (1e-21..2e-20).contains(&number(&wrong["excess"])),
            "{wrong}"
        );
    }
    assert_eq!(verdict("1/2 1/2 0\n1/2 0 1/2\n0 1/2 1/2\n", "--weights", 0)["repair"], 0.0);
    for (content, flags) in [
        ("1/2 1/2 0\n1/2 1e-20 1/2\n0 1/2 1/2\n", "--weights"),
        ("1/2 1/2 1e-20\n1/2 0 1/2\n0 1/2 1/2\n", "--weights"),
        ("0 1 0.5\n1 0 0.50000000000000000001\n1 2 0.5\n", "--weights"),
        ("0 1 1/2\n1 2 0.50000000000000000001\n", "--problem fmmc --weights"),
    ] {
        let result = verdict(content, flags, 1);
        assert!(
            result["verdict"] == "infeasible" && result["reason"].as_str().unwrap().contains("exact"),
            "{result}"
        );
    }
}

#[test]
fn a_mass_keeps_digits_that_no_double_has() {
    let folder = Folder::new();
    let lower = |last: &str| {
        let solved = folder
            .write("m.txt", format!("1\n2\n2\n{last}\n"))
            .json("solve path:n=4 --problem fmmc --masses m.txt --digits 40", 0);
        solved["digits"]["lower"].as_str().unwrap().to_owned()
    };
    let (even, uneven) = (lower("1"), lower("1.00000000000000000001"));
    assert!(even.starts_with("0.577350269189625764509148780501957455647"));
    assert!(even[..18] == uneven[..18] && even[..26] != uneven[..26], "{uneven}");
}

#[test]
fn a_discovery_says_what_is_proven_and_what_is_not() {
    let folder = Folder::with_copy_of("data");
    folder.write("g.txt", STAR).refuses("formula g.txt", "--discover");
    let found = folder.json("formula g.txt --discover --certificate c.json -o w.csv", 0);
    assert_eq!((&found["polynomial"], &found["confirmed_digits"]), (&json!(["12", "0", "-7"]), &json!(60)));
    assert!(folder.read("w.csv").contains("hub,a,1/3"));
    folder.run("check c.json", 0);
    let summary = folder.run("formula g.txt --discover", 0).out;
    assert!(summary.contains("theorem    the optimum is √21/6, a root of 12s² − 7"), "{summary}");
    assert_eq!(folder.json("formula paw.edges --discover --problem fmmc", 0)["exact"], "7/11");

    let none = folder.json("formula cvx8.edges --discover --digits 40", 3);
    assert!(
        none["polynomial"].is_null()
            && none["digits"]["lower"].as_str().unwrap().starts_with("0.6433314025747873513")
    );
}

#[test]
fn a_known_formula_stands_beside_a_discovery_or_in_its_place() {
    let folder = Folder::new();
    let both = folder.json("formula kcs:n=3,m=2,k=10 --discover", 0);
    assert_eq!((&both["family"], &both["polynomial"]), (&json!("kcs"), &json!(["109", "-100", "15"])));
    for huge in ["path:n=5000", "star:n=1000000,m=1000000"] {
        assert!(folder.run(&format!("formula {huge} --discover"), 0).err.contains("too large to search"));
    }
}

#[test]
fn what_cannot_be_done_is_refused() {
    let folder = Folder::new();
    for (arguments, cause) in [
        ("solve grid:rows=60,cols=61 --digits 50", "would take about"),
        ("formula grid:rows=60,cols=61 --discover", "would take about"),
        ("solve petersen --digits 0", "from 1 to 500"),
        ("solve petersen --digits 50 --tol 1e-3", "--tol"),
        ("verify petersen --digits 50 --engine native", "--engine"),
        ("formula petersen --discover --digits 20", "at least 40"),
        ("formula petersen --problem fmmc", "--discover"),
    ] {
        folder.refuses(arguments, cause);
    }
    assert_eq!(folder.json("solve petersen --digits 50 --time-limit 0", 3)["status"], "stopped");
}

#[test]
fn a_suite_holds_digits_and_polynomials() {
    let folder = Folder::new();
    let passes = |case: &str, code| {
        folder
            .write("g.txt", STAR)
            .write("s.toml", format!("version = 1\n[[case]]\ngraph = 'g.txt'\n{case}\n"))
            .run("suite s.toml", code)
    };
    passes("polynomial = [12, 0, '-7']", 0);
    folder.write("p.toml", "version = 1\n[[case]]\ngraph = 'path:n=4'\nproblem = 'fmmc'\nmasses = 'degree'\npolynomial = [3, 0, -1]");
    folder.run("suite p.toml", 0);
    passes(&format!("digits = 48\noptimum = '{OPTIMUM}'"), 0);
    passes(&format!("digits = 55\noptimum = '{OPTIMUM}'"), 1);
    let near = passes("polynomial = ['12e30', 0, '-7000000000000000000000000000001']", 1);
    assert!(near.out.contains("expected a root of") && near.out.contains(OPTIMUM), "{}", near.out);
    for broken in [
        "polynomial = [0, 5]",
        "polynomial = [1.5, 1]",
        "optimum = 'half'",
        "digits = 4000000000\noptimum = 1",
    ] {
        passes(broken, 2);
    }
    passes("digits = 50", 2);
    folder.run("suite s.toml --record", 0);
    assert!(folder.read("s.toml").contains(&format!("optimum = \"{OPTIMUM}")));
    folder.run("suite s.toml", 0);
}
