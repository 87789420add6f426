//! Section VI: Tables 3 to 5, and Figure 4.

use anyhow::Result;
use fdc::sprs::CsMat;
use fdc::{Candidate, Method};
use fdc_sim::{Quantizer, Settings, Statistics, simulate};

use super::claim::{Findings, Verdict, network};
use super::printed::{Decimal, Printed, Quantized};
use crate::cli::{plot, report};

/// Of 144 honest comparisons, one would pass this many standard errors about once in a hundred runs.
const ERRORS: f64 = 4.0;
/// An entry whose verdict is close is run again, with these multiples of its trials.
const RERUNS: [u64; 3] = [4, 16, 64];
/// Our reading of "almost zero", in per cent.
const ALMOST_NEVER: f64 = 5.0;
const SYMBOLS: [&str; 4] = ["ψ", "η", "μ", "ρ"];

/// An entry of a table, as we simulate it.
struct Entry<'a> {
    table: u32,
    bits: u32,
    method: &'a str,
    /// The trials behind `probabilistic`.
    trials: u64,
    probabilistic: Statistics,
    uniform: Statistics,
}

pub(super) fn judge(printed: &Printed, trials: u64, seed: u64, findings: &mut Findings) -> Result<()> {
    let settings = settings(trials, seed);
    let mut entries = Vec::new();
    for table in &printed.quantized {
        entries.extend(recompute(table, printed.trials, settings, findings)?);
    }
    fastest(&entries, findings);
    let rates = || entries.iter().map(|entry| entry.uniform.consensus_percent);
    let (mean, most) = (rates().sum::<f64>() / entries.len() as f64, rates().fold(0.0, f64::max));
    let computed =
        format!("{mean:.2}% of all trials for Tables 3 to 5 reach it, and at most {most:.2}% in one entry");
    findings.claim(
        "section-vi-uniform",
        sampled(mean < ALMOST_NEVER),
        "with uniform quantization, almost no trial reaches consensus",
        computed,
    );
    figure_4(settings, findings)
}

/// Those of Figure 4. The tables have their own bits.
fn settings(trials: u64, seed: u64) -> Settings {
    Settings { quantizer: Quantizer::Probabilistic, bits: 6, trials, seed, max_iterations: 10_000 }
}

fn sampled(agrees: bool) -> Verdict {
    if agrees { Verdict::WithinSamplingError } else { Verdict::NotReproduced }
}

/// The paper's optimal weights are its closed forms.
fn matrix(spec: &str, method: &str) -> Result<CsMat<f64>> {
    let heuristic = Method::ALL.iter().find(|known| known.name() == method && **known != Method::Optimal);
    Ok(heuristic
        .map_or(Candidate::ClosedForm, |&method| Candidate::Method(method))
        .weights(&network(spec)?)?
        .matrix())
}

/// ψ, η, μ and ρ, each with its standard error.
fn estimates(found: &Statistics) -> [(f64, f64); 4] {
    let or_nan = |value: Option<f64>, error: Option<f64>| value.zip(error).unwrap_or((f64::NAN, f64::NAN));
    [
        (found.consensus_percent, found.consensus_percent_se),
        or_nan(found.mean_iterations, found.mean_iterations_se),
        or_nan(found.error_mean, found.error_mean_se),
        or_nan(found.error_variance, found.error_variance_se),
    ]
}

/// How far inside the range of agreement each of our figures is.
///
/// That range is for the difference of two runs of the paper's size. It does not narrow as our trials grow,
/// so enough of them tell on which side of its edge the true figure lies, whatever the seed.
fn margins(printed: &[Decimal; 4], ours: &Statistics, trials: u64, their_trials: u64) -> [f64; 4] {
    let ratio = trials as f64 / their_trials as f64;
    let (ours, spread) = (estimates(ours), (ratio + ratio.max(1.0)).sqrt());
    [0, 1, 2, 3].map(|i| ERRORS * ours[i].1 * spread + printed[i].unit - (ours[i].0 - printed[i].value).abs())
}

impl<'a> Entry<'a> {
    /// With at least the paper's trials, it goes on until our own sampling error cannot turn the verdict.
    fn simulate(table: &'a Quantized, row: usize, their_trials: u64, settings: Settings) -> Result<Self> {
        let (bits, method, printed) = &table.rows[row];
        let weights = matrix(&table.graph, method)?;
        let run = |quantizer, trials| {
            simulate(&weights, &Settings { quantizer, trials, bits: *bits, ..settings }, || ())
        };
        let (mut trials, mut probabilistic) =
            (settings.trials, run(Quantizer::Probabilistic, settings.trials));
        for times in RERUNS.into_iter().filter(|_| settings.trials >= their_trials) {
            let (margins, ours) =
                (margins(printed, &probabilistic, trials, their_trials), estimates(&probabilistic));
            let agrees = (0..4).all(|i| margins[i] >= ERRORS * ours[i].1);
            // Rare trials carry ρ at 16 bits. A first run may have none, and then trusts itself too much.
            let differs = trials > settings.trials && (0..4).any(|i| margins[i] < -ERRORS * ours[i].1);
            if agrees || differs {
                break;
            }
            trials = times * settings.trials;
            probabilistic = run(Quantizer::Probabilistic, trials);
        }
        let uniform = run(Quantizer::Uniform, settings.trials);
        Ok(Self { table: table.table, bits: *bits, method, trials, probabilistic, uniform })
    }
}

/// Records the claim, and gives its cells in the table.
fn judge_entry(
    entry: &Entry,
    printed: &[Decimal; 4],
    their_trials: u64,
    findings: &mut Findings,
) -> Vec<String> {
    let (ours, margins) =
        (estimates(&entry.probabilistic), margins(printed, &entry.probabilistic, entry.trials, their_trials));
    let missed: Vec<_> =
        (0..4).filter(|&i| margins[i] < 0.0 || margins[i].is_nan()).map(|i| SYMBOLS[i]).collect();
    let theirs = printed.each_ref().map(|figure| figure.text.clone());
    let shown = ours.map(|(value, _)| format!("{value:.*}", if value.abs() < 10.0 { 3 } else { 1 }));
    let listed =
        |values: &[String; 4]| [0, 1, 2, 3].map(|i| format!("{} {}", SYMBOLS[i], values[i])).join(", ");
    let remark = if missed.is_empty() {
        String::new()
    } else {
        format!("; beyond sampling error: {}", missed.join(", "))
    };
    let verdict = sampled(missed.is_empty());
    let id = format!("table-{}-{}-bits-{}", entry.table, entry.bits, entry.method);
    findings.claim(&id, verdict, listed(&theirs), listed(&shown) + &remark);
    let figures = (0..4).flat_map(|i| [theirs[i].clone(), shown[i].clone(), format!("{:.3}", ours[i].1)]);
    let verdict = [report::word(&verdict), entry.trials.to_string()];
    [entry.bits.to_string(), entry.method.into()].into_iter().chain(figures).chain(verdict).collect()
}

fn recompute<'a>(
    table: &'a Quantized,
    their_trials: u64,
    settings: Settings,
    findings: &mut Findings,
) -> Result<Vec<Entry<'a>>> {
    let entries = (0..table.rows.len()).map(|row| Entry::simulate(table, row, their_trials, settings));
    let entries = entries.collect::<Result<Vec<_>>>()?;
    let rows = entries
        .iter()
        .zip(&table.rows)
        .map(|(entry, row)| judge_entry(entry, &row.2, their_trials, findings));
    let rows = rows.collect();
    let header = "bits weights psi_printed psi psi_se eta_printed eta eta_se \
        mu_printed mu mu_se rho_printed rho rho_se verdict trials";
    let caption = format!("Probabilistic quantization on {}", table.graph);
    findings.table(&format!("table-{}", table.table), &caption, &header.split(' ').collect::<Vec<_>>(), rows);
    Ok(entries)
}

fn fastest(entries: &[Entry], findings: &mut Findings) {
    let mut beaten = Vec::new();
    for optimal in entries.iter().filter(|entry| entry.method == Method::Optimal.name()) {
        let iterations = |entry: &Entry| estimates(&entry.probabilistic)[1];
        let rivals =
            entries.iter().filter(|entry| (entry.table, entry.bits) == (optimal.table, optimal.bits));
        let best = rivals.min_by(|a, b| iterations(a).0.total_cmp(&iterations(b).0)).unwrap_or(optimal);
        let (ours, theirs) = (iterations(optimal), iterations(best));
        if ours.0 - theirs.0 > ERRORS * ours.1.hypot(theirs.1) {
            beaten.push(format!(
                "Table {} at {} bits, {} takes {:.1} iterations against {:.1}",
                best.table, best.bits, best.method, theirs.0, ours.0
            ));
        }
    }
    let (verdict, computed) = match beaten.is_empty() {
        true => (Verdict::WithinSamplingError, "no other weights are faster beyond sampling error".into()),
        false => (Verdict::Refuted, format!("beyond sampling error: in {}", beaten.join("; in "))),
    };
    findings.claim(
        "section-vi-fastest",
        verdict,
        "under quantization, optimal weights reach consensus faster than the others",
        computed,
    );
}

fn figure_4(settings: Settings, findings: &mut Findings) -> Result<()> {
    let spec = "star:n=5,m=3";
    let weights = matrix(spec, Method::Optimal.name())?;
    let runs = [Quantizer::Uniform, Quantizer::Probabilistic]
        .map(|quantizer| (spec.to_owned(), &weights, Settings { quantizer, ..settings }));
    let [uniform, probabilistic] =
        runs.each_ref().map(|run| simulate(&weights, &run.2, || ()).consensus_percent);
    let computed =
        format!("{probabilistic:.2}% of trials reach it, against {uniform:.2}% with the uniform quantizer");
    let text = "on the star of Fig. 1(a) at 6 bits, probabilistic quantization reaches consensus";
    findings.claim("figure-4", sampled(probabilistic > 100.0 - ALMOST_NEVER), text, computed);
    findings.figure(
        "figure-4",
        "One trial with each quantizer",
        plot::states(&runs.map(|(name, matrix, settings)| (name, matrix.into(), settings)))?,
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn mean_iterations_of_tables_3_and_5_are_met_and_a_changed_one_is_not() {
        let mut printed = Printed::load().unwrap();
        let settings = settings(printed.trials, 1);
        let mut findings = Findings::default();
        for table in printed.quantized.iter().filter(|table| table.table != 4) {
            for (entry, row) in
                recompute(table, printed.trials, settings, &mut findings).unwrap().iter().zip(&table.rows)
            {
                assert_relative_eq!(
                    entry.probabilistic.mean_iterations.unwrap(),
                    row.2[1].value,
                    max_relative = 0.05
                );
            }
        }
        let id = "table-3-4-bits-metropolis";
        assert_eq!(findings.verdict(id), Verdict::WithinSamplingError);
        let (table, mut findings) = (&mut printed.quantized[0], Findings::default());
        table.rows.truncate(1);
        table.rows[0].2[1] = "35.25".to_owned().try_into().unwrap();
        recompute(table, 10_000, settings, &mut findings).unwrap();
        assert_eq!(findings.verdict(id), Verdict::NotReproduced);
    }

    #[test]
    fn the_closest_verdict_is_the_same_at_every_seed() {
        let mut printed = Printed::load().unwrap();
        let table = &mut printed.quantized[0];
        table.rows.retain(|row| (row.0, &row.1[..]) == (4, "max-degree"));
        // A single run of the paper's size misses η at seed 8.
        for seed in [1, 8, 9] {
            let mut findings = Findings::default();
            recompute(table, printed.trials, settings(printed.trials, seed), &mut findings).unwrap();
            assert_eq!(findings.verdict("table-3-4-bits-max-degree"), Verdict::WithinSamplingError);
        }
    }
}
