//! The flags of the limits, their files, and what each command makes of them.

use serde_json::{Value, json};

use crate::support::{Folder, number};

fn with_paw() -> Folder {
    let folder = Folder::new();
    folder.write("paw.txt", "a b\nb c\nc a\nc d\n");
    folder
}

#[test]
fn a_file_of_ranges_is_read_as_it_was_meant() {
    let folder = with_paw();
    let open = json!([null, null]);
    for (text, first, last) in [
        ("b a 0.1 0.2\nc d 1/4", json!([0.1, 0.2]), json!([0.25, 0.25])),
        ("a,b,,0.2\nc,d,0.3,", json!([null, 0.2]), json!([0.3, null])),
        ("a b -inf 0.2\nc d 0.3 -", json!([null, 0.2]), json!([0.3, null])),
        ("a b ..0.2\nb a ..0.2", json!([null, 0.2]), open.clone()),
        ("u,v,max\na,b,0.2", json!([null, 0.2]), open.clone()),
        ("from;to;upper;lower\na;b;0,2;0,1", json!([0.1, 0.2]), open.clone()),
        ("u,v,weight\nc,d,0.3", open.clone(), json!([0.3, 0.3])),
        ("u v limits\nc d 0.1..(1-0.5)", open.clone(), json!([0.1, 0.5])),
        (
            r#"[["a", "b", 0.1, null], ["b", "c", 0, 1], ["c", "d", 0.3]]"#,
            json!([0.1, null]),
            json!([0.3, 0.3]),
        ),
    ] {
        folder
            .write("limits.csv", text)
            .run("solve paw.txt --edge-weights limits.csv --certificate proof.json", 0);
        let ranges =
            &serde_json::from_str::<Value>(&folder.read("proof.json")).unwrap()["limits"]["edge_weights"];
        assert_eq!([&ranges[0], &ranges[3]], [&first, &last], "{text}");
    }
}

#[test]
fn two_tabs_between_numbers_leave_an_end_open() {
    let folder = Folder::new();
    let slem =
        |range: &str| number(&folder.json(&format!("solve path:n=3 --edge-weights {range}"), 0)["slem"]);
    for header in ["", "u\tv\tlow\thigh\n"] {
        folder.write("caps.tsv", format!("{header}0\t1\t\t0.9\n1\t2\t\t0.9\n"));
        assert_eq!(slem("caps.tsv"), slem("..0.9"));
    }
}

#[test]
fn bad_limits_are_refused_with_their_cause() {
    let folder = with_paw();
    for (flags, cause) in [
        ("--edge-weights 0.5..0.1", "--edge-weights: the range from 0.5 to 0.1 is upside down"),
        ("--self-weights 0..x", "\"x\" is not a finite number"),
        ("--self-weights 0...1", "is not a range"),
        ("--edge-weights missing.csv", "or give a range"),
        ("--edge-weights 0.1-0.3", "or give a range"),
        ("--edge-weights 0,3", "or give a range"),
        ("--budget 1,500", "ambiguous"),
        ("--budget 0", "positive"),
        ("--budget -1", "positive"),
        ("--min-eigenvalue 1", "under 1"),
        ("--problem connectivity --self-weights 0", "drop --self-weights"),
        ("--problem connectivity --min-eigenvalue 0", "drop --min-eigenvalue"),
    ] {
        folder.refuses(&format!("solve paw.txt {flags}"), cause);
    }
    for (flag, text, cause) in [
        ("--edge-weights", "a b 0 1\nc d 0.4 0.3", "f.txt: line 2: the range from 0.4 to 0.3 is upside down"),
        ("--edge-weights", "a d 0.1", "line 1: (\"a\", \"d\") is not an edge"),
        ("--edge-weights", "a x 0.1", "node \"x\" is unknown"),
        ("--edge-weights", "a b 0.1\nb a 0.2", "line 2: an earlier row"),
        ("--edge-weights", "a b 0 1 2", "`u v LO HI`"),
        ("--edge-weights", "u v x y\na b 0 1", "which end is which"),
        ("--edge-weights", "u v capacity\na b 0.9", "does not say what this number is"),
        ("--edge-weights", "u v low high\na b 0.1", "one of its two ends"),
        ("--edge-weights", "a b 0.1-0.3", "a range or a difference"),
        ("--edge-weights", "a b", "complete it"),
        ("--self-weights", "node low high", "no rows"),
        ("--budget 1 --costs", "a b 0", "line 1: the cost 0 is not positive"),
        ("--costs", "a b 2", "add --budget"),
    ] {
        folder.write("f.txt", text).refuses(&format!("solve paw.txt {flag} f.txt"), cause);
    }
    folder.refuses("solve paw.txt --costs f.txt --budget 1 --output f.txt", "extension");
    folder.refuses("solve paw.txt --costs f.txt --budget 1 --certificate f.txt", "never overwritten");
    folder.refuses("prove paw.txt --budget 1", "does not take limits");
    folder.refuses("prove path:n=2.. --problem connectivity", "does not take limits");
    folder.refuses("export paw.txt --budget 1 --output g.json", ".dat-s");
    folder.refuses("verify paw.txt --problem connectivity", "--weights");
}

#[test]
fn a_budget_keeps_all_its_digits() {
    let solution =
        Folder::new().json("solve path:n=3 --problem connectivity --budget sqrt(2) --digits 30", 0);
    assert!(solution["digits"].to_string().contains("0.7071067811865475244008443621"), "{solution}");
}

#[test]
fn a_conflict_exits_with_1_and_saves_only_its_proof() {
    let folder = Folder::new();
    let solution =
        folder.json("solve star:n=3,m=1 --self-weights 0 --output w.csv --certificate proof.json", 1);
    assert!(
        solution["status"] == "infeasible" && solution["slem"].is_null() && solution["weights"] == json!([])
    );
    assert_eq!(folder.names(), ["proof.json"]);
    assert_eq!(folder.json("check proof.json", 0)["infeasible"], true);
    assert!(folder.run("compare star:n=3,m=1 --self-weights 0", 1).out.contains("the limits conflict"));
    assert!(
        folder.pipe("cycle:n=5\nstar:n=3,m=1", "batch --self-weights 0", 1).out.contains("\"infeasible\"")
    );
    folder.refuses("simulate star:n=3,m=1 --self-weights 0", "the limits conflict");
}

#[test]
fn a_conflict_names_a_pin_and_the_default_budget() {
    let folder = Folder::new();
    let solution =
        folder.write("pin.txt", "0 1 5").json("solve path:n=4 --problem connectivity --pin pin.txt", 1);
    assert!(
        solution["reason"].as_str().unwrap().ends_with(r#"the pin on edge ("0", "1"); the budget 3"#),
        "{solution}"
    );
}

#[test]
fn check_shows_a_limit_that_verify_eased() {
    let folder = Folder::new();
    folder
        .write("w.txt", "0 1 0.3\n1 2 0.3\n2 3 0.3")
        .run("verify path:n=4 --min-eigenvalue 0 --weights w.txt --tol 5e-2 --certificate proof.json", 0);
    assert!(folder.run("check proof.json", 0).out.contains("a least eigenvalue of -0.024"));
}

#[test]
fn connectivity_speaks_of_lambda2_and_writes_the_laplacian() {
    let folder = Folder::new();
    for name in ["l.mtx", "l.npy", "l.mat", "l.csv", "l.json", "l.graphml"] {
        for masses in ["", "--masses degree"] {
            let flags = format!("path:n=4 --problem connectivity --budget 10 {masses}");
            let solution = folder.json(&format!("solve {flags} --output {name}"), 0);
            let result = folder.json(&format!("verify {flags} --weights {name}"), 0);
            assert!(solution["slem"].is_null() && result["slem"].is_null());
            assert!((number(&solution["lambda2"]) - number(&result["lambda2"])).abs() < 1e-12, "{name}");
        }
    }
    folder
        .write("l.txt", "3 -3 0 0\n-3 7 -4 0\n0 -4 7 -3\n0 0 -3 3")
        .write("a.txt", "0 3 0 0\n3 0 4 0\n0 4 0 3\n0 0 3 0");
    for name in ["l.txt", "a.txt"] {
        assert!(
            folder
                .run(&format!("verify path:n=4 --problem connectivity --budget 10 --weights {name}"), 0)
                .out
                .contains("λ₂")
        );
    }
    folder.run("solve path:n=5 --problem connectivity --output l.mtx --output picture.svg", 0);
    assert!(folder.read("l.mtx").contains("\n2 1 -0.") && folder.read("picture.svg").contains("λ₂ = 0."));
    let table = folder.run("compare path:n=5 --problem connectivity --plot plot.svg", 0).out;
    assert!(table.contains("λ₂") && !table.contains("SLEM") && folder.read("plot.svg").contains("time"));
}

#[test]
fn the_sdpa_form_holds_every_limit() {
    let folder = Folder::new();
    let blocks = |flags: &str| {
        folder.run(&format!("export path:n=3 --output p.dat-s {flags}"), 0);
        folder.read("p.dat-s").lines().nth(3).unwrap().to_owned()
    };
    assert_eq!(blocks("--min-eigenvalue -0.5 --budget 1"), "3 3 3 -1");
    assert_eq!(blocks("--self-weights 0.5 --edge-weights ..0.4"), "3 3 -8");
    assert_eq!(blocks("--problem connectivity"), "3 -3");
}

#[test]
fn compare_takes_own_weights_and_saves_any_method() {
    let folder = with_paw();
    folder.run("compare paw.txt --method metropolis --output metropolis.mtx", 0);
    let methods = &folder.json("compare paw.txt --weights metropolis.mtx", 0)["methods"];
    assert_eq!(methods[4]["name"], "given");
    for key in ["slem", "condition", "momentum", "momentum_rate"] {
        assert!((number(&methods[4][key]) - number(&methods[1][key])).abs() < 1e-12, "{key}");
    }
    folder.refuses("compare paw.txt --method given --output w.csv", "--weights");
}

#[test]
fn momentum_is_simulated_at_its_rate() {
    let folder = Folder::new();
    let rate = number(&folder.json("solve path:n=30", 0)["momentum_rate"]);
    let run = folder.json("simulate path:n=30 --weights optimal --quantizer exact --trials 20 --momentum", 0);
    let steps = number(&run["mean_iterations"]) / (1e-6f64.ln() / rate.ln());
    // The extreme modes are double roots, which costs a factor of the steps themselves.
    assert!((1.0..1.5).contains(&steps) && (number(&run["momentum"]) - rate * rate).abs() < 1e-6, "{steps}");
}

#[test]
fn simulate_says_when_quantization_undoes_the_optimum() {
    let remarks = |flags: &str| {
        let run = Folder::new().json(
            &format!("simulate small-world:n=64,k=2,p=0.2 --trials 30 --max-iterations 3000 {flags}"),
            0,
        );
        run["remarks"].as_array().unwrap().len()
    };
    assert_eq!(["", "--problem fmmc", "--quantizer exact", "--momentum"].map(remarks), [1, 0, 0, 1]);
}

#[test]
fn simulate_does_not_blame_the_signs_for_what_a_limit_costs() {
    let remarks =
        Folder::new().json("simulate path:n=5 --edge-weights ..0.1 --trials 30", 0)["remarks"].to_string();
    assert!(remarks.contains("held to the limits") && !remarks.contains("negative"), "{remarks}");
}
