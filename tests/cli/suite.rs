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
