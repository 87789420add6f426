//! Nothing is lost or half written, and names stay text.

use serde_json::json;

use crate::support::Folder;

#[test]
fn a_bad_destination_is_refused_and_nothing_is_touched() {
    let folder = Folder::new();
    folder.write("g.csv", "a,b\nb,c\n").write("w.csv", "a,b,0.5\nb,c,0.5\n").write("old.csv", "kept");
    for (arguments, cause) in [
        ("solve g.csv --output ./g.csv", "input"),
        ("verify g.csv --weights w.csv --output w.csv", "input"),
        ("solve g.csv --pin w.csv --certificate w.csv", "input"),
        ("export g.csv --output g.csv", "input"),
        ("solve g.csv --output old.csv --output nowhere/w.csv", "does not exist"),
        ("solve g.csv --output a.json --certificate a.json", "two outputs"),
        ("solve g.csv --output w.xlsx", "unknown extension"),
        ("solve missing.csv --output old.csv", "no such file"),
        ("solve star:n=5000,m=3 --output w.npy", "use .mtx"),
    ] {
        folder.refuses(arguments, cause);
    }
    assert_eq!(folder.names(), ["g.csv", "old.csv", "w.csv"]);
    assert_eq!([folder.read("g.csv"), folder.read("old.csv")], ["a,b\nb,c\n", "kept"]);
}

#[test]
fn a_certificate_named_gz_is_packed_and_checks_the_same() {
    let folder = Folder::new();
    let [plain, packed] = ["proof.json", "proof.json.gz"].map(|name| {
        folder.run(&format!("solve grid:rows=5,cols=6 --certificate {name}"), 0);
        (std::fs::read(folder.path(name)).unwrap(), folder.json(&format!("check {name}"), 0))
    });
    assert!(packed.0.starts_with(&[0x1f, 0x8b]) && packed.0.len() < plain.0.len());
    assert_eq!(packed.1, plain.1);
}

#[test]
fn names_stay_text_in_every_output() {
    let names = ["=SUM(A1)", "<script>&", "say \"hi\", \\", "@x"];
    let folder = Folder::new();
    folder.write(
        "g.json",
        json!([[names[0], names[1]], [names[1], names[2]], [names[2], names[3]]]).to_string(),
    );
    folder.run("solve g.json -o w.csv -o w.json -o w.graphml -o w.dot -o w.svg", 0);
    for file in ["w.csv", "w.json", "w.graphml", "w.dot"] {
        assert_eq!(folder.json(&format!("solve {file}"), 0)["node_order"], json!(names), "{file}");
    }
    assert!(folder.read("w.csv").lines().all(|line| !line.starts_with('=') && !line.contains(",@")));
    assert!(
        folder.read("w.svg").contains("&lt;script&gt;&amp;") && !folder.read("w.svg").contains("<script")
    );
    assert!(
        !folder
            .write("apart.txt", "a b\nb c\n\u{1b}[2J d\n")
            .run("solve apart.txt", 2)
            .err
            .contains('\u{1b}')
    );
}

#[test]
fn plots_have_labelled_axes_and_a_legend() {
    let folder = Folder::new();
    folder.run("compare cycle:n=6 --plot errors.svg", 0);
    folder.run("simulate cycle:n=6 --trials 1 --weights metropolis --plot states.svg", 0);
    assert!(
        ["steps", "error, relative", "best-constant"]
            .iter()
            .all(|label| folder.read("errors.svg").contains(label))
    );
    assert!(
        ["iterations", "state of each node"].iter().all(|label| folder.read("states.svg").contains(label))
    );
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link() {
    let folder = Folder::new();
    std::os::unix::fs::symlink("real.csv", folder.write("real.csv", "").path("link.csv")).unwrap();
    folder.run("solve path:n=3 --output link.csv", 0);
    assert!(folder.path("link.csv").is_symlink() && folder.read("real.csv").starts_with("u,v,weight\n"));
}

#[test]
fn a_closed_pipe_is_silent() {
    let folder = Folder::new();
    folder.write("list.txt", "petersen\n".repeat(500));
    for arguments in ["solve petersen --json", "batch list.txt"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(arguments).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
}
