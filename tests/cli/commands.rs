//! Each command's JSON keys, exit codes and refusals.

use approx::assert_abs_diff_eq;
use serde_json::{Value, json};

use crate::support::{Folder, number};

/// Keys may be added to these. None may be renamed or removed.
#[test]
fn every_command_keeps_its_json_keys() {
    let folder = Folder::new();
    for (arguments, keys) in [
        (
            "solve petersen --certificate c.json",
            "problem status nodes edges slem lower upper engine seconds node_order weights iterations variables",
        ),
        (
            "verify petersen",
            "verdict slem lower upper excess pinned reason notes problem remarks nearest_slem accepting_tol",
        ),
        ("check c.json", "valid verdict lower upper subject reason"),
        ("formula star:n=3,m=2", "family spec slem gap classes equation k_max"),
        ("orbits petersen", "group_order complete node_orbits edge_orbits blocks"),
        ("compare petersen", "accuracy methods optimum"),
        (
            "simulate petersen --trials 10",
            "consensus_percent mean_iterations error_mean error_variance methods",
        ),
        ("export petersen --output p.gml", "nodes edges files"),
    ] {
        let document = folder.json(arguments, 0);
        assert!(keys.split(' ').all(|key| document.get(key).is_some()), "{arguments}: {document}");
    }
}

#[test]
fn solve_reads_standard_input_and_notes_what_it_drops() {
    let output = Folder::new().pipe("a b\nb a\nb c\nc c\n", "solve - --json", 0);
    let document: Value = serde_json::from_str(&output.out).unwrap();
    assert_eq!(
        (&document["node_order"], &document["weights"][1]["v"]),
        (&json!(["a", "b", "c"]), &json!("c"))
    );
    assert!(number(&document["lower"]) <= 0.5 && 0.5 <= number(&document["upper"]));
    assert_eq!(output.err, "note: dropped 1 repeated link\nnote: dropped 1 self-loop\n");
}

#[test]
fn exit_codes_tell_false_from_stopped() {
    let folder = Folder::new();
    assert_eq!(
        folder.json("verify star:n=4,m=2 --weights metropolis --output better.csv", 1)["verdict"],
        "suboptimal"
    );
    assert_eq!(folder.json("verify star:n=4,m=2 --weights better.csv", 0)["verdict"], "optimal");
    assert_eq!(folder.json("verify star:n=4,m=2 --problem fmmc", 1)["verdict"], "infeasible");
    assert_eq!(folder.json("verify star:n=4,m=2 --time-limit 0", 3)["verdict"], "undecided");
    assert_eq!(
        folder.json("solve grid:rows=4,cols=5 --time-limit 0 --certificate c.json", 3)["status"],
        "stopped"
    );
    assert_eq!(folder.json("check c.json", 0)["valid"], true);
    folder.write("c.json", folder.read("c.json").replace("\"upper\":0.", "\"upper\":0.0"));
    assert_eq!(folder.json("check c.json", 1)["valid"], false);
}

#[test]
fn bad_input_exits_2_and_names_the_cause() {
    let folder = Folder::new();
    folder.write("broken.txt", "1 2\n2 3\n3\n").write("apart.txt", "a b\nb c\nx y\n");
    for (arguments, cause) in [
        ("solve missing.txt", "missing.txt: no such file"),
        ("solve broken.txt", "broken.txt: line 3"),
        ("solve apart.txt", "of 3, 2 nodes"),
        ("solve star:n=0,m=2", "star:n=0,m=2"),
        ("solve complete:n=1000000", "limit"),
        ("solve petersen --tol 0", "positive"),
        ("solve path:n=3000 --engine clarabel", "--engine auto"),
        ("formula grid:rows=3,cols=4", "fdc solve"),
        ("check apart.txt", "not a certificate"),
        ("batch --shard 0/2", "I from 1"),
    ] {
        folder.refuses(arguments, cause);
    }
    assert_eq!(folder.json("solve apart.txt --largest-component", 0)["nodes"], 3);
}

#[test]
fn a_formula_needs_no_graph() {
    let formula = Folder::new().json("formula star:n=1000000,m=1000000", 0);
    assert_eq!(
        (&formula["classes"][0]["fraction"], &formula["classes"][1]["count"]),
        (&json!("1/500001"), &json!(999_999_000_000u64))
    );
}

#[test]
fn a_pinned_solve_is_not_set_against_weights_that_break_the_pins() {
    let folder = Folder::new();
    let pinned = folder.write("p.txt", "0 1 0.1").run("solve path:n=4 --pin p.txt", 0).out;
    assert!(!pinned.contains("Metropolis") && folder.run("solve path:n=4", 0).out.contains("Metropolis"));
    assert!(
        folder.write("p.txt", "1 2 0").run("solve path:n=4 --pin p.txt", 3).err.contains("cut the graph")
    );
}

#[test]
fn a_stopped_run_names_a_within_that_its_steps_meet_too() {
    let folder = Folder::new();
    let stopped = "solve erdos-renyi:n=30,p=0.5 --engine low-rank --tol 1e-13";
    let (note, solution) = (folder.run(stopped, 3).err, folder.json(stopped, 3));
    let percent: f64 =
        note.split_once("meet --within ").unwrap().1.split_once(':').unwrap().0.parse().unwrap();
    let [lower, upper] = ["lower", "upper"].map(|key| number(&solution[key]));
    let (of_steps, of_gap) = (lower.ln() / upper.ln() - 1.0, (upper - lower) / (1.0 - lower));
    assert!(of_gap <= of_steps && (of_steps..1.11 * of_steps).contains(&(percent / 100.0)), "{note}");
    // With no lower bound the share of the gap is under 99%, but nothing is known of the steps.
    assert!(!folder.run("solve petersen --time-limit 0", 3).err.contains("--within"));
}

#[test]
fn a_branch_from_a_file_is_verified_with_its_core_pinned() {
    let folder = Folder::new();
    folder.write("kite.txt", "r a\na b\nb r\nb c\n");
    let result = folder.json("verify ccs:n=3,m=0,branch=kite.txt,root=r --certificate c.json", 0);
    assert_eq!(result["pinned"], 3);
    assert!(folder.run("check c.json", 0).out.contains("3 of them pinned"));
    folder.refuses("solve ccs:n=3,m=0,branch=kite.txt,root=r --certificate kite.txt", "input");
}

#[test]
fn a_seed_gives_the_same_simulation_on_any_number_of_threads() {
    let simulate = |threads, seed| {
        let mut command =
            Folder::new().command(&format!("simulate star:n=3,m=2 --trials 500 --seed {seed} --json"));
        command.current_dir(".").env("RAYON_NUM_THREADS", threads).output().unwrap().stdout
    };
    assert_eq!(simulate("1", 7), simulate("5", 7));
    let mean =
        |seed| number(&serde_json::from_slice::<Value>(&simulate("2", seed)).unwrap()["mean_iterations"]);
    assert_ne!(mean(7), mean(8));
    assert_abs_diff_eq!(mean(7), 46.0, epsilon = 3.0);
}

#[test]
fn the_paper_has_its_errata_and_each_certificate_holds() {
    let folder = Folder::new();
    let document = folder.json("paper --trials 3000 --out .", 0);
    let claims = document["claims"].as_array().unwrap();
    let refuted: Vec<_> = claims
        .iter()
        .filter(|claim| claim["verdict"] == "refuted")
        .map(|claim| claim["id"].as_str().unwrap())
        .collect();
    let errata = "equations-3-5-one-branch equations-6-8-one-branch equation-11 table-1-header table-1-entries remark-3-least \
        section-iv-e-ccs section-iv-e-star corollary-smallest appendix-c section-vi-fastest";
    assert_eq!(refuted.join(" "), errata);
    let open = claims.iter().find(|claim| claim["id"] == "table-1-entries").unwrap();
    assert_eq!(open["optima"][0]["exact"], "(50 + √865)/109");
    let (report, files) = (folder.read("report.html"), folder.names());
    let certificates: Vec<_> = files.iter().filter(|name| name.ends_with(".certificate.json")).collect();
    assert_eq!(certificates.len(), 17);
    let theorems =
        document["theorems"].as_array().unwrap().iter().map(|of| of["theorems"].as_array().unwrap().len());
    assert_eq!(theorems.collect::<Vec<_>>(), [8, 8, 8, 1]);
    for name in certificates {
        assert!(report.contains(name) && folder.json(&format!("check {name}"), 0)["valid"] == true);
    }
}
