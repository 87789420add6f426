//! `fdc prove`: its keys, its exit codes and its files.

use serde_json::json;

use crate::support::Folder;

#[test]
fn a_theorem_has_its_keys_and_its_files() {
    let folder = Folder::new();
    let proof = folder.json(
        "prove kcs:n=3,m=2,k=10.. --certificate proof.json.gz --output found.toml --output found.tex",
        0,
    );
    let theorem = &proof["theorems"][0];
    assert_eq!((&proof["verdict"], &proof["counterexample"]), (&json!("proven"), &json!(null)));
    assert_eq!(
        [&theorem["parameters"], &theorem["open"], &theorem["from"]],
        [&json!({ "n": 3, "m": 2 }), &json!("k"), &json!(10)]
    );
    assert_eq!(theorem["polynomial"], "(2*k^2 + 9*k - 72)*s^2 - 2*k^2*s + 3*k");
    let weight = json!({ "link": "centre[c] -- tail[i, 1]", "weight": "(1 - s)/3", "value": null });
    assert_eq!(theorem["weights"][0], weight);
    assert!(folder.run("check proof.json.gz", 0).out.contains("k=10.., at the weights (1 - s)/3, "));
    folder.run("verify found.toml:k=10..12", 0);
    assert!(folder.read("found.tex").contains("for every integer $k \\ge 10$"));
}

#[test]
fn a_long_formula_gives_way_to_its_value() {
    let folder = Folder::new();
    let head = "version = 1\nproblem = 'fmmc'\nindices = { i = '1..101', h = '1..101' }\n";
    let links = ["v -- x[i]", "v -- y[h]", "u -- y[h]", "x[i] -- y[h]"];
    folder.write(
        "f.toml",
        links.iter().fold(head.to_owned(), |text, link| format!("{text}[[edge]]\nlink = '{link}'\n")),
    );
    let proof = folder.json("prove f.toml", 0);
    let weights = proof["theorems"][0]["weights"].as_array().unwrap();
    let value = |link: usize| weights[link]["value"].as_f64().unwrap();
    // The node v is full, which shows only if the long coefficients of these two weights cancel.
    approx::assert_abs_diff_eq!(101.0 * (value(0) + value(1)), 1.0, epsilon = 1e-15);
    assert!(folder.run("prove f.toml", 0).out.contains(&format!("about {:.12}; --json", value(0))));
}

#[test]
fn a_false_claim_writes_nothing() {
    let folder = Folder::with_copy_of("data/families");
    let before = folder.names();
    let proof = folder.json("prove star.toml:n=1..,m=2 --certificate proof.json --output out.tex", 1);
    assert_eq!(
        (&proof["verdict"], &proof["counterexample"]),
        (&json!("refuted"), &json!({ "n": 1, "m": 2 }))
    );
    assert_eq!(folder.json("prove path.toml --certificate proof.json", 3)["verdict"], "undecided");
    assert_eq!(folder.json("prove star.toml --time-limit 0", 3)["verdict"], "undecided");
    assert_eq!(folder.names(), before);
}

#[test]
fn weights_in_a_file_are_exact() {
    let folder = Folder::new();
    for (weight, code) in [("2/(6 - sqrt(2))", 0), ("(6 + sqrt(2))/17", 0), ("0.436130209551359", 1)] {
        folder
            .write("w.txt", format!("0 1 {weight}\n"))
            .run("prove cycle:n=8 --weights w.txt --per-orbit", code);
    }
    for (second, code) in [("cos(pi/3)", 0), ("0.5", 0), ("sqrt(2)^2/4 + 10^-600", 1), ("1/2 + 10^-600", 1)] {
        folder.write("w.txt", format!("0 1 sin(pi/6)\n1 2 {second}\n"));
        ["weights", "pin"]
            .iter()
            .for_each(|flag| drop(folder.run(&format!("prove path:n=3 --{flag} w.txt"), code)));
    }
    folder
        .write("w.txt", "1/2 sin(pi/6)\nsin(pi/6) 1/2\n")
        .refuses("prove path:n=2 --weights w.txt", "not known exactly");
    folder.run("prove path:n=6 --weights metropolis", 1);
    folder.write("w.txt", "0 1 1/2\n1 2 1/2\n").run("prove path:n=3 --weights w.txt --problem fmmc", 0);
    folder.run("prove path:n=5 --pin w.txt", 0);
    assert!(folder.run("prove path:n=4 --weights w.txt", 1).out.contains("(\"2\", \"3\")"));
}

#[test]
fn text_stays_text_in_latex() {
    let folder = Folder::new();
    let head = "version = 1\nname = '100% \\input{x} & é α'\nparameters = { n_1 = '2..' }\nindices = { i = '1..n_1' }\n";
    folder
        .write("f.toml", format!("{head}[[edge]]\nlink = 'the_hub -- leaf[i]'"))
        .run("prove f.toml -o f.tex", 0);
    let latex = folder.read("f.tex");
    assert!(
        latex.contains(r"100\% \textbackslash{}input\{x\} \& é (U+03B1)")
            && latex.contains(r"\textit{n\_1} \ge 2"),
        "{latex}"
    );
}

#[test]
fn bad_requests_are_refused() {
    let folder = Folder::with_copy_of("data/families");
    folder.refuses("prove petersen --output out.toml", "saved as .tex");
    folder.refuses("prove star.toml --output star.toml", "never overwritten");
    folder.refuses("prove star:n=0..,m=2", "n must be at least 1");
    folder.refuses("prove star:n=2..", "m is missing");
    folder.refuses("prove star:n=2..,m=2 --masses degree", "--masses is about one graph");
    folder.refuses("prove star.toml --weights metropolis", "--weights is about one graph");
    folder.refuses("prove regular:n=6..,d=3", "takes no range");
    folder.refuses("prove star.toml:n=2..99999", "leave one open");
    folder.refuses("prove path:n=1", "nothing to prove");
    folder.refuses("prove star:n=2..,m=1..2 --output out.toml", "give each closed parameter one value");
    let apart =
        "version = 1\nparameters = { n = '2..' }\nindices = { i = '1..n' }\n[[edge]]\nlink = 'a[i] -- b[i]'";
    folder.write("apart.toml", apart).refuses("prove apart.toml", "not connected");
}
