//! The command among other processes: open streams, Ctrl-C, and caps on memory.

#![cfg(target_os = "linux")]

use std::process::{Command, Stdio};

use serde_json::Value;

use crate::support::{Folder, number};

/// Runs a line of the shell, in which `$0` is the command.
fn shell(folder: &Folder, line: &str) -> Option<i32> {
    let mut shell = Command::new("sh");
    shell
        .current_dir(folder.path(""))
        .args(["-c", line, env!("CARGO_BIN_EXE_fdc")])
        .output()
        .unwrap()
        .status
        .code()
}

#[test]
fn an_open_stream_is_added_to_and_never_replaced() {
    let folder = Folder::new();
    std::os::unix::fs::symlink("/dev/fd/3", folder.path("link")).unwrap();
    for target in [
        "/dev/stdout >> log",
        "/dev/stderr 2>> log",
        "/dev/fd/3 3>> log",
        "/proc/self/fd/1 >> log",
        "link 3>> log",
        "log >> log",
    ] {
        folder.write("log", "earlier\n");
        assert_eq!(shell(&folder, &format!("$0 solve path:n=3 --certificate {target}")), Some(0), "{target}");
        let log = folder.read("log");
        let lines: Vec<_> = log.lines().collect();
        assert!(lines[0] == "earlier" && fdc::check(lines[1]).is_ok(), "{target}: {log}");
    }
    assert_eq!(shell(&folder, "$0 solve path:n=3 --json --certificate /dev/stdout > log"), Some(0));
    assert_eq!(folder.read("log").lines().flat_map(serde_json::from_str::<Value>).count(), 2);
    folder.write("g.txt", "a b\n");
    assert_eq!(shell(&folder, "$0 solve g.txt --certificate /dev/stdout >> g.txt"), Some(2));
    assert_eq!(folder.read("g.txt"), "a b\n");
}

fn catches_interrupts(process: u32) -> bool {
    const SIGINT: u64 = 1 << 1;
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    assert!(!status.contains("zombie"), "it ended before it could be interrupted");
    let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
    u64::from_str_radix(caught.trim(), 16).unwrap() & SIGINT != 0
}

#[test]
fn ctrl_c_leaves_usable_weights_and_a_true_bracket() {
    let (folder, graph) = (Folder::new(), "geometric:n=600,edges=2400,seed=1");
    let arguments = format!("solve {graph} --engine native --json --output w.csv --certificate proof.json");
    let child = folder.command(&arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    while !catches_interrupts(child.id()) {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    assert_eq!(shell(&folder, &format!("kill -INT {}", child.id())), Some(0));
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(String::from_utf8_lossy(&output.stderr).contains("interrupted"));
    let solution: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(solution["status"] == "stopped" && number(&solution["upper"]) < 1.0);
    folder.run("check proof.json", 0);
    assert_eq!(folder.read("w.csv").lines().count(), 2401);
}

#[test]
fn under_any_cap_on_memory_it_answers_or_refuses() {
    let folder = Folder::new();
    let capped =
        |kilobytes: u32, graph: &str| shell(&folder, &format!("ulimit -v {kilobytes}; $0 solve {graph}"));
    assert_eq!(capped(400_000, "geometric:n=200,edges=800"), Some(0));
    assert_eq!(capped(400_000, "geometric:n=20000,edges=50000 --engine native"), Some(2));
    assert_eq!(capped(100_000, "grid:rows=2000,cols=2000"), Some(2));
    for kilobytes in (60_000..700_000).step_by(80_000) {
        let proof = format!("{kilobytes}.json");
        match capped(kilobytes, &format!("geometric:n=200,edges=800 --certificate {proof}")) {
            // Where only the leanest engine fits, it may stop short. The size of the cache decides at which caps.
            Some(0 | 3) => _ = folder.run(&format!("check {proof}"), 0),
            Some(2) => assert!(!folder.path(&proof).exists(), "{kilobytes}"),
            other => panic!("{other:?} under {kilobytes} kB"),
        }
    }
}

#[test]
fn a_file_of_weights_that_would_not_fit_is_refused_before_the_solve() {
    let folder = Folder::new();
    assert_eq!(shell(&folder, "ulimit -v 500000; $0 solve path:n=5000 --output w.npy 2> log"), Some(2));
    let log = folder.read("log");
    assert!(log.contains("w.npy: writing it would take") && log.contains("use .mtx"), "{log}");
}
