//! Regression suites: those that are shipped, failures, recording and typos.

use crate::support::{Folder, number};

#[test]
fn the_shipped_suites_pass() {
    let folder = Folder::with_copy_of("data");
    for suite in ["paper.suite.toml", "published.suite.toml"] {
        assert!(number(&folder.json(&format!("suite {suite}"), 0)["passed"]) > 10.0);
    }
}

#[test]
fn a_failure_shows_both_values_and_reaches_the_junit_report() {
    let folder = Folder::new();
    let cases = [
        "name = '<near>'\ngraph = 'path:n=3'\noptimum = 0.5000002",
        "graph = 'star:n=3,m=2'\nweights = 'metropolis'\nverdict = 'optimal'",
        "graph = 'path:n=3'\nrefusal = 'disconnected'",
        "graph = 'disconnected.txt'\nrefusal = 'disconnected'",
        "graph = 'path:n=3'\noptimum = 0.5000002\ntolerance = 1e-6",
    ];
    folder.write("s.toml", format!("version = 1\n[[case]]\n{}\n", cases.join("\n[[case]]\n")));
    let summary = folder.run("suite s.toml --junit r.xml", 1).out;
    for part in [
        "expected optimum 0.5000002",
        "found    optimum in [0.49999999",
        "found    verdict suboptimal",
        "1 passed, 4 failed",
    ] {
        assert!(summary.contains(part), "{summary}");
    }
    assert!(
        folder.read("r.xml").contains("tests=\"5\" failures=\"4\"")
            && folder.read("r.xml").contains("&lt;near&gt;")
    );
}

#[test]
fn recording_fills_in_values_and_keeps_comments() {
    let folder = Folder::new();
    let source = "# Top\nversion = 1\n\n[[case]] # one\ngraph = 'path:n=3' # inline\n\n# Many\n[[case]]\ngraph = 'star:n=2..3,m=1..2'\nweights = 'closed-form'\n";
    folder.write("s.toml", source).refuses("suite s.toml", "--record");
    assert_eq!(folder.json("suite s.toml --record", 0)["recorded"], 5);
    let recorded = folder.read("s.toml");
    assert!(
        source.lines().all(|line| recorded.contains(line))
            && recorded.contains("\"star:n=3,m=2\" = \"optimal\""),
        "{recorded}"
    );
    assert_eq!(folder.json("suite s.toml", 0)["passed"], 5);
    let wrong = recorded.replacen("\"optimal\"", "\"suboptimal\"", 1);
    folder.write("s.toml", &wrong).run("suite s.toml --record", 1);
    assert_eq!(folder.read("s.toml"), wrong);
}

#[test]
fn a_tolerance_wider_than_the_gap_gets_a_warning_and_recording_writes_a_better_one() {
    let folder = Folder::new();
    let stored = "version = 1\n[[case]]\ngraph = 'path:n=8000'\noptimum = 1.0\n";
    assert!(folder.write("s.toml", stored).run("suite s.toml --record", 0).err.contains("too wide"));
    assert_eq!(folder.read("s.toml"), stored);
    for case in ["graph = 'path:n=8000'", "graph = 'path:n=8000'\nweights = 'metropolis'"] {
        folder.write("s.toml", format!("version = 1\n[[case]]\n{case}\n")).run("suite s.toml --record", 0);
        assert_eq!(folder.run("suite s.toml", 0).err, "");
        folder.write("s.toml", folder.read("s.toml").replace("8000", "8040")).run("suite s.toml", 1);
    }
    // Each graph of a range gets a tolerance of its own.
    folder
        .write("s.toml", "version = 1\n[[case]]\ngraph = 'path:n=400..401'\n")
        .run("suite s.toml --record", 0);
    assert!(
        folder.read("s.toml").contains("[case.tolerance]\n\"path:n=400\" = 6.2e-8"),
        "{}",
        folder.read("s.toml")
    );
    assert_eq!(folder.json("suite s.toml", 0)["passed"], 2);
}

#[test]
fn weights_are_held_by_their_slem_and_judged_at_the_tolerance() {
    let folder = Folder::new();
    folder.write("near.txt", "0 1 0.49999\n1 2 0.49999").write("off.txt", "0 1 0.5\n1 2 0.5\n0 2 0.25");
    let run = |keys: &str, code| {
        folder
            .write("s.toml", format!("version = 1\n[[case]]\ngraph = 'path:n=3'\n{keys}\n"))
            .run("suite s.toml", code)
            .out
    };
    run("weights = 'near.txt'\nslem = 0.50001", 0);
    assert!(run("weights = 'near.txt'\nslem = 0.5", 1).contains("SLEM 0.500010000"));
    run("weights = 'near.txt'\nverdict = 'optimal'\ntolerance = 2e-5", 0);
    assert!(run("weights = 'near.txt'\nverdict = 'optimal'", 1).contains("the SLEM is 0.500010000"));
    assert!(run("weights = 'off.txt'\nverdict = 'optimal'", 1).contains("off the graph"));
    run("slem = 0.5\ndigits = 30", 2);
    let loose = "weights = 'near.txt'\nverdict = 'suboptimal'\ntolerance = 2e-5";
    assert!(run(loose, 1).contains("verdict optimal at the tolerance 2e-5"));
    // Beside an optimum, the tolerance may have been meant for that alone.
    run(&format!("{loose}\noptimum = 0.5"), 0);
    assert!(folder.run("suite s.toml", 0).err.contains("holds at the default tolerance, but not at 2e-5"));
    run(&format!("{loose}\noptimum = 0.6"), 1);
}

#[test]
fn recording_keeps_line_ends_and_a_byte_order_mark() {
    let folder = Folder::new();
    for (mark, first, rest) in
        [("", "\r\n", "\r\n"), ("\u{feff}", "\r\n", "\r\n"), ("", "\r\n", "\n"), ("", "\n", "\r\n")]
    {
        let head = format!("{mark}version = 1{first}[[case]]{rest}graph = 'path:n=3'{rest}");
        let tail = format!("{first}# The end{first}");
        folder.write("s.toml", head.clone() + &tail).run("suite s.toml --record", 0);
        let recorded = folder.read("s.toml");
        let added = recorded.strip_prefix(&head).and_then(|text| text.strip_suffix(&tail)).expect(&recorded);
        assert_eq!(added.strip_prefix(added.trim_end()), Some(rest));
    }
}

#[test]
fn a_typo_cannot_pass() {
    for (source, cause) in [
        ("version = 1\n[[case]]\ngraph = 'petersen'\noptimun = 0.4", "line 4: unknown field `optimun`"),
        ("version = 1\n[[cases]]\ngraph = 'petersen'", "unknown field `cases`"),
        ("version = 1\n[[case]]\ngraph = 'petersen'\nverdict = 'optimal'\nproblem = 'fmcc'", "fmcc"),
        ("version = 1\n[[case]]\ngraph = 'path:n=5..3'\nverdict = 'optimal'", "empty"),
        ("version = 1\n[[case]]\ngraph = 'path:n=3'\noptimum = { 'path:n=4' = 0.5 }", "not one of"),
        ("version = 1", "no cases"),
        ("version = 2", "upgrade"),
        ("[[case]]", "version"),
    ] {
        Folder::new().write("s.toml", source).refuses("suite s.toml", cause);
    }
}
