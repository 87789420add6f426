//! Family files, against the solver and against the built-in formulas.

use std::time::Duration;

use approx::assert_abs_diff_eq;
use fdc::{Candidate, FamilyFile, Masses, Monitor, Network, Options, Symmetry, Verdict, Verification};
use proptest::prelude::*;

use crate::support::{Written, assert_overlap, dense_slem, proven, seeded, shipped, spec};

fn sweep_with(source: &str, change: impl FnOnce(&mut Options)) -> Verification {
    let (family, mut options) = (FamilyFile::read(source, &Default::default()).unwrap(), Options::default());
    options.problem = family.problem();
    change(&mut options);
    fdc::verify_family(&family, &options, |_, _| ()).unwrap()
}

fn sweep(source: &str) -> Verification {
    sweep_with(source, |_| ())
}

#[track_caller]
fn assert_fails(result: &Verification, verdict: Verdict, counterexample: &[u64]) {
    let found = result.survey.as_ref().unwrap().counterexample.as_ref().unwrap();
    assert_eq!(
        (result.verdict, found.values().copied().collect()),
        (verdict, counterexample.to_vec()),
        "{:?}",
        result.reason
    );
}

/// A member of a shipped family, and the built-in spec of the same graph if that has the same optimum by formula.
fn members() -> impl Strategy<Value = (String, Option<String>)> {
    (0..11, 2..12u64, 2..6u64, 1..6u64).prop_map(|(family, n, m, k)| {
        let same = |name, keys: String| (shipped(name, &keys), Some(format!("{name}:{keys}")));
        match family {
            0 => same("star", format!("n={n},m={k}")),
            1 => same("ccs", format!("n={n},m={k}")),
            2 => same("kcs", format!("n={n},m={m},k={k}")),
            3 => {
                let keys = format!("n={},m={},k={}", 2 + n % 2, m.min(4), 64 * k);
                (shipped("kcs-past-k-max", &keys), Some(format!("kcs:{keys}")))
            }
            4 => same("path", format!("n={}", n * k)),
            5 => same("cycle", format!("n={}", n + m)),
            6 => same("torus", format!("rows={m},cols={n}")),
            7 => (shipped("bipartite", &format!("a={k},b={n}")), None),
            8 => (shipped("wheel", &format!("n={}", n + m)), None),
            9 => (shipped("barbell", &format!("n={}", n + 1)), None),
            _ => (
                shipped("hamming", &format!("d={},q={m}", 2 + k % 2)),
                (m == 2).then(|| format!("hypercube:d={}", 2 + k % 2)),
            ),
        }
    })
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn shipped_families_agree_with_the_solver_and_the_built_in_formulas((member, built_in) in members()) {
        let (network, mut options) = (spec(&member), Options::default());
        options.problem = network.problem();
        let (claim, solution) = (fdc::formula(&network).unwrap(), proven(&network, &options));
        assert_abs_diff_eq!(claim.slem, dense_slem(&claim.weights().unwrap()), epsilon = 1e-12);
        prop_assert!(solution.lower - 1e-14 <= claim.slem && claim.slem <= solution.upper + 1e-14);
        if let Some(built_in) = built_in.map(|text| spec(&text)) {
            prop_assert_eq!((network.node_count(), network.edge_count()), (built_in.node_count(), built_in.edge_count()));
            assert_abs_diff_eq!(claim.gap, fdc::formula(&built_in).unwrap().gap, epsilon = 1e-14);
        }
    }
}

#[test]
fn every_shipped_family_holds_to_thirty_digits_at_its_first_member() {
    let files: Vec<_> =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/data/families")).unwrap().collect();
    assert_eq!(files.len(), 12);
    for file in files {
        let error = Network::read(file.unwrap().path(), &Default::default()).unwrap_err().to_string();
        let first = error.split_once("like ").unwrap().1;
        assert_eq!(
            sweep_with(first, |options| options.digits = Some(30)).verdict,
            Verdict::Optimal,
            "{first}"
        );
    }
}

#[test]
fn an_open_range_takes_eight_values_and_then_grows_fourfold() {
    let result = sweep(&shipped("ccs", "m=1"));
    let tried: Vec<_> = result.survey.unwrap().members.iter().map(|member| member.parameters["n"]).collect();
    assert_eq!((result.verdict, tried), (Verdict::Optimal, vec![2, 3, 4, 5, 6, 7, 8, 9, 36, 144]));
}

#[test]
fn the_smallest_counterexample_is_found() {
    // The parameters are in the order of their names. For n = 3 and m = 2, k_max is 9.
    assert_fails(&sweep(&shipped("kcs", "n=3,m=2,k=1..20")), Verdict::Refuted, &[10, 2, 3]);
    assert_fails(&sweep(&shipped("star", "n=1..4")), Verdict::Refuted, &[1, 1]);
    let up_to_forty = Written::edited("ccs", "\"1/n\"", "\"1/min(n, 40)/(1 + max(n - 40, 0))\"");
    assert_fails(&sweep(&up_to_forty.spec("m=1..2")), Verdict::Suboptimal, &[1, 41]);
    let overfull = Written::edited("wheel", "weight = \"1/n\"", "weight = \"1/min(n, 6)\"");
    assert_fails(&sweep(&overfull.spec("")), Verdict::Infeasible, &[7]);
}

#[test]
fn a_claimed_optimum_is_held_to_the_tolerance_on_both_sides() {
    for (name, keys, from, to) in [
        ("barbell", "n=4", "slem = \"", "slem = \"SHIFT + "),
        ("star", "n=3,m=2", "cos((m + 1/2)*theta)", "cos((m + 1/2)*theta) + SHIFT"),
        ("path", "n=4", "slem = \"cos(pi/n)", "polynomial = \"2*(s - SHIFT)^2 - 1"),
    ] {
        for (shift, digits, verdict) in [
            ("10^-25", Some(40), Verdict::Refuted),
            ("-10^-25", Some(40), Verdict::Refuted),
            ("10^-25", Some(20), Verdict::Optimal),
            ("10^-5", None, Verdict::Refuted),
            ("-10^-5", None, Verdict::Refuted),
            ("10^-9", None, Verdict::Optimal),
        ] {
            let file = Written::edited(name, from, &to.replace("SHIFT", shift));
            let result = sweep_with(&file.spec(keys), |options| options.digits = digits);
            assert_eq!(result.verdict, verdict, "{name} off by {shift}: {:?}", result.reason);
        }
    }
    // Just inside and just outside the default tolerance, where the first bracket cannot tell.
    for (shift, verdict) in [
        ("9e-8", Verdict::Optimal),
        ("-9e-8", Verdict::Optimal),
        ("11e-8", Verdict::Refuted),
        ("-11e-8", Verdict::Refuted),
    ] {
        let file = Written::edited("barbell", "slem = \"", &format!("slem = \"{shift} + "));
        assert_eq!(sweep(&file.spec("n=4")).verdict, verdict, "{shift}");
    }
}

#[test]
fn a_root_other_than_the_one_that_is_named_does_not_count() {
    for (claim, verdict) in [
        ("polynomial = \"(2*s - 1)*(10*s - 9)", Verdict::Refuted),
        ("root = 2\npolynomial = \"(2*s - 1)*(10*s - 9)", Verdict::Optimal),
        ("equation = \"sin(6*theta)", Verdict::Refuted),
        ("polynomial = \"s^2 + 1", Verdict::Refuted),
    ] {
        let file = Written::edited("path", "slem = \"cos(pi/n)", claim);
        assert_eq!(sweep(&file.spec("n=3")).verdict, verdict, "{claim}");
    }
}

#[test]
fn links_without_weights_are_left_to_the_solver() {
    let core_only = |weight: &str| {
        Written::new(&format!(
            "version = 1\nparameters.n = '2..5'\nindices.i = '1..n'\n\
             edge = [{{ link = 'hub -- a[i]', weight = '{weight}' }}, {{ link = 'a[i] -- b[i]' }}]"
        ))
    };
    for digits in [None, Some(20)] {
        let verdict =
            |weight| sweep_with(&core_only(weight).spec(""), |options| options.digits = digits).verdict;
        assert_eq!(
            ["2/(n + 2)", "1/(n + 1)", "10^200"].map(verdict),
            [Verdict::Optimal, Verdict::Suboptimal, Verdict::Infeasible]
        );
    }
    let huge = Written::edited("path", "weight = \"1/2\"", "weight = \"10^200\"");
    assert_eq!(sweep(&huge.spec("n=3")).verdict, Verdict::Infeasible);
    let no_weights = Written::edited("path", "weight = \"1/2\"", "");
    assert_eq!(sweep(&no_weights.spec("n=2..9")).verdict, Verdict::Optimal);
}

#[test]
fn a_weight_may_vary_with_an_index() {
    let file = Written::edited("path", "weight = \"1/2\"", "weight = \"1/2 - max(place - 5, 0)/100\"");
    let result = sweep(&file.spec(""));
    assert_fails(&result, Verdict::Suboptimal, &[6]);
    let claimed: Vec<_> = result.survey.unwrap().links.iter().map(|link| link.claimed.unwrap()).collect();
    assert_eq!(claimed, [0.5, 0.5, 0.5, 0.5, 0.49]);
}

#[test]
fn a_sweep_that_is_cut_short_is_undecided() {
    let timed = sweep_with(&shipped("star", ""), |options| options.time_limit = Some(Duration::ZERO));
    let stopped = sweep_with(&shipped("star", ""), |options| options.monitor = Some(Monitor::new(|_| false)));
    for result in [timed, stopped] {
        assert_eq!(result.verdict, Verdict::Undecided);
        assert!(result.remarks(fdc::Front::Rust).last().unwrap().contains("before all members were tried"));
    }
}

#[test]
fn a_member_keeps_the_symmetry_of_its_indices_and_no_more() {
    let petal = Written::new(
        "version = 1\nparameters.n = '2..'\nindices = { i = '1..n', j = '1..2' }\n\
         edge = [{ link = 'a -- p[i, 1]' }, { link = 'p[i, j] -- p[i, j + 1]' }, { link = 'p[i, 3] -- b' }]",
    );
    assert!(proven(&spec(&petal.spec("n=4000")), &Options::default()).variables <= 4);
    // Masses break that symmetry, which must then not be used.
    let masses = Masses::Nodes((0..14).map(|node| 1.0 + f64::from(node % 5)).collect());
    let (weighted, mut options) =
        (spec(&petal.spec("n=4")).with_masses(&masses).unwrap(), Options::default());
    let reduced = proven(&weighted, &options);
    options.symmetry = Symmetry::Off;
    assert_overlap(&reduced, &proven(&weighted, &options));
    assert!(fdc::verify(&weighted, &Candidate::ClosedForm, &options).is_err());
}
