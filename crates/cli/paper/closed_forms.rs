//! Equations (3) to (11), Remark 1, Figure 1 and Table 2.

use std::f64::consts::PI;

use anyhow::{Context, Result};
use fdc::{Candidate, Options, Verification};
use fdc_graph::family::{Core, EdgeKind, Family, Star};

use super::claim::{Findings, Verdict, against_optimum, grid, network, proven_optimal, solve, verify};
use super::printed::Printed;
use crate::cli::{plot, report};

/// The three stars' weights are proven to so many digits.
const DIGITS: u32 = 50;

pub(super) fn judge(printed: &Printed, findings: &mut Findings) -> Result<()> {
    let sizes = grid(2..=6, 1..=4);
    for (id, core, text) in [
        ("equations-3-4", Core::Centres(1), "star: 2/(n + 2) at the centre and 1/2 elsewhere are optimal"),
        ("equations-6-7", Core::Clique, "CCS: 1/n in the core and 1/2 elsewhere are optimal"),
        ("equations-9-10", Core::Centres(2), "KCS: 2/(n + 2k) at the centres and 1/2 elsewhere are optimal"),
    ] {
        let results =
            sizes.iter().map(|&(n, m)| verify_exactly(&plain(core, n, m))).collect::<Result<Vec<_>>>()?;
        let computed = format!("{}, to {DIGITS} digits, with n from 2 to 6", proven_optimal(&results));
        let claim = findings.claim(id, Verdict::of_optimality(&results), text, computed);
        results.last().into_iter().for_each(|largest| _ = claim.proven_by("largest", &largest.certificate));
    }
    let slem_5 = |n: f64, m: f64| {
        smallest_root(|t| (n - 2.0) * ((m - 0.5) * t).cos() - (n + 2.0) * ((m + 0.5) * t).cos()).map(f64::cos)
    };
    slem_claim(
        findings,
        "equation-5",
        "star: the SLEM is the cosine of the smallest root of (5)",
        Core::Centres(1),
        &sizes,
        slem_5,
    )?;
    slem_claim(findings, "equation-8", "CCS: the SLEM is cos(π/(2m + 2))", Core::Clique, &sizes, |_, m| {
        Some((PI / (2.0 * m + 2.0)).cos())
    })?;
    one_branch(findings)?;
    equation_11(printed, findings)?;
    remark_1(findings)?;
    figure_1(findings)?;
    table_2(printed, findings)
}

pub(super) fn plain(core: Core, n: u64, m: u64) -> Star {
    Star { core, n, m, shape: None }
}

pub(super) fn spec(star: &Star) -> String {
    Family::Star(star.clone()).to_string()
}

/// The weights as the paper prints them, in or out of their range.
pub(super) fn printed_weights(star: &Star) -> Result<Candidate> {
    let (_, kinds) = Family::Star(star.clone()).build()?;
    Ok(Candidate::Edges(
        kinds
            .iter()
            .map(|&kind| if kind == EdgeKind::Core { fdc_analytic::core_weight(star) } else { 0.5 })
            .collect(),
    ))
}

pub(super) fn verify_printed(star: &Star) -> Result<Verification> {
    verify(&network(&spec(star))?, &printed_weights(star)?)
}

fn verify_exactly(star: &Star) -> Result<Verification> {
    let options = Options::builder().digits(DIGITS).build()?;
    Ok(fdc::verify(&network(&spec(star))?, &printed_weights(star)?, &options)?)
}

/// The first sign change in (0, π), found from the printed equation alone.
fn smallest_root(equation: impl Fn(f64) -> f64) -> Option<f64> {
    let step = PI / 4096.0;
    let first = equation(step).signum();
    let beyond = (2..4096).map(|i| f64::from(i) * step).find(|&theta| equation(theta).signum() != first)?;
    let halve = |(low, high): (f64, f64), _| {
        if equation(low.midpoint(high)).signum() == first {
            (low.midpoint(high), high)
        } else {
            (low, low.midpoint(high))
        }
    };
    Some((0..60).fold((beyond - step, beyond), halve).0)
}

/// Whether a value lies in a bracket, allowing for its own rounding.
fn within(value: f64, lower: f64, upper: f64) -> bool {
    lower - 1e-12 <= value && value <= upper + 1e-12
}

fn slem_claim(
    findings: &mut Findings,
    id: &str,
    text: &str,
    core: Core,
    sizes: &[(u64, u64)],
    slem: impl Fn(f64, f64) -> Option<f64>,
) -> Result<()> {
    let mut agreeing = 0;
    for &(n, m) in sizes {
        let solution = solve(&spec(&plain(core, n, m)))?;
        agreeing += usize::from(
            slem(n as f64, m as f64).is_some_and(|slem| within(slem, solution.lower, solution.upper)),
        );
    }
    let computed =
        format!("inside the proven bracket on {agreeing} of {} graphs, with n from 2 to 6", sizes.len());
    findings.claim(id, Verdict::of(agreeing == sizes.len()), text, computed);
    Ok(())
}

fn one_branch(findings: &mut Findings) -> Result<()> {
    let star = verify_printed(&plain(Core::Centres(1), 1, 3))?;
    let computed = format!("n = 1, m = 3 is a path: (3) gives {}", against_optimum(&star));
    findings
        .claim(
            "equations-3-5-one-branch",
            Verdict::of_optimality([&star]),
            "(3) to (5) carry no condition on n",
            computed,
        )
        .identify_spec("optimum", "star:n=1,m=3")?;
    let (ccs, by_8) = (solve("ccs:n=1,m=3")?, (PI / 8.0).cos());
    let computed = format!(
        "n = 1, m = 3 is a path: (8) gives {}, and the optimum is in {}",
        report::slem(by_8),
        report::bracket(ccs.lower, ccs.upper)
    );
    let verdict = Verdict::of(within(by_8, ccs.lower, ccs.upper));
    findings
        .claim("equations-6-8-one-branch", verdict, "(6) to (8) carry no condition on n", computed)
        .identify_spec("optimum", "ccs:n=1,m=3")?;
    Ok(())
}

fn equation_11(printed: &Printed, findings: &mut Findings) -> Result<()> {
    let (n, m, k) = (3.0, 3.0, 2.0);
    let slem = |[left, right]: [f64; 2]| {
        let equation = |t: f64| {
            (t.cos() * (n + 2.0 * k) - n) * ((m + left) * t).sin() - 2.0 * k * ((m + right) * t).sin()
        };
        smallest_root(equation).map(f64::cos).context("(11) has no root")
    };
    let (as_printed, shifted) =
        (slem(printed.equation_11)?, slem(printed.equation_11.map(|offset| offset - 1.0))?);
    let solution = solve("kcs:n=3,m=3,k=2")?;
    let text = format!(
        "KCS: the SLEM follows from (11), which gives {} for n = 3, m = 3, k = 2",
        report::slem(as_printed)
    );
    let computed = format!(
        "the optimum is in {}; with m − 1 for m, (11) gives {}",
        report::bracket(solution.lower, solution.upper),
        report::slem(shifted)
    );
    findings
        .claim("equation-11", Verdict::of(within(as_printed, solution.lower, solution.upper)), text, computed)
        .identify_spec("optimum", "kcs:n=3,m=3,k=2")?;
    Ok(())
}

fn remark_1(findings: &mut Findings) -> Result<()> {
    let solutions =
        [2, 3, 5, 10, 40].iter().map(|n| solve(&format!("ccs:n={n},m=2"))).collect::<Result<Vec<_>>>()?;
    let (lower, upper) = solutions
        .iter()
        .fold((1.0, 0.0), |hull, solution| (solution.lower.min(hull.0), solution.upper.max(hull.1)));
    let computed = format!(
        "for m = 2 and n = 2, 3, 5, 10 and 40, every optimum is in {}",
        report::bracket(lower, upper)
    );
    findings.claim(
        "remark-1",
        Verdict::of(upper - lower < 1e-8),
        "the SLEM of CCS does not depend on n",
        computed,
    );
    Ok(())
}

fn figure_1(findings: &mut Findings) -> Result<()> {
    let mut results = Vec::new();
    for (name, star) in [
        ("figure-1a", plain(Core::Centres(1), 5, 3)),
        ("figure-1b", plain(Core::Clique, 5, 2)),
        ("figure-1c", plain(Core::Centres(2), 5, 3)),
    ] {
        let weights = printed_weights(&star)?.weights(&network(&spec(&star))?)?;
        findings.figure(name, format!("{} with the paper's weights", spec(&star)), plot::network(&weights));
        results.push(verify_printed(&star)?);
    }
    findings.claim(
        "figure-1",
        Verdict::of_optimality(&results),
        "the three graphs of Fig. 1 carry optimal weights",
        proven_optimal(&results),
    );
    Ok(())
}

fn table_2(printed: &Printed, findings: &mut Findings) -> Result<()> {
    let mut rows = Vec::new();
    for entry in &printed.slems {
        let solution = solve(&entry.graph)?;
        let (verdict, computed) =
            (Verdict::of_optimum(&entry.slem, &solution), report::bracket(solution.lower, solution.upper));
        let id = format!("table-2-{}", entry.graph.split(',').next().unwrap_or("").replace(":n=", "-"));
        findings.claim(
            &id,
            verdict,
            format!("{} has SLEM {}", entry.graph, entry.slem.text),
            format!("the optimum is in {computed}"),
        );
        rows.push(vec![
            entry.graph.clone(),
            entry.slem.text.clone(),
            report::slem(solution.slem),
            report::word(&verdict),
        ]);
    }
    findings.table("table-2", "The SLEM of the three stars", &["graph", "printed", "ours", "verdict"], rows);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn changing_a_printed_value_flips_its_verdict() {
        let verdicts = |printed: &Printed| {
            let mut findings = Findings::default();
            equation_11(printed, &mut findings).and_then(|()| table_2(printed, &mut findings)).unwrap();
            ["equation-11", "table-2-star-3"].map(|id| findings.verdict(id))
        };
        let mut printed = Printed::load().unwrap();
        assert_eq!(verdicts(&printed), [Verdict::Refuted, Verdict::Confirmed]);
        printed.equation_11 = [0.0, -1.0];
        printed.slems[0].slem = "0.91296".to_owned().try_into().unwrap();
        assert_eq!(verdicts(&printed), [Verdict::Confirmed, Verdict::Refuted]);
    }
}
