//! Table 1, Remarks 2 and 3, Figure 2, and CCS against KCS.

use anyhow::{Context, Result};
use fdc_graph::family::{Core, Family, Star};

use super::claim::{Findings, Verdict, against_optimum, grid, proven_optimal, solve};
use super::closed_forms::{plain, spec, verify_printed};
use super::printed::Printed;
use crate::cli::plot::{self, Chart, Curve};
use crate::cli::report;

/// An entry of Table 1, read with rows n and columns m.
struct Cell {
    n: u64,
    m: u64,
    printed: u64,
    ours: u64,
    /// The k with the least SLEM.
    best: u64,
}

fn kcs(n: u64, m: u64, k: u64) -> Star {
    plain(Core::Centres(k), n, m)
}

fn slem(star: Star) -> f64 {
    fdc_analytic::closed_form(&Family::Star(star)).map_or(f64::NAN, |form| form.slem())
}

pub(super) fn judge(printed: &Printed, findings: &mut Findings) -> Result<()> {
    let cells = cells(printed)?;
    table_1(&cells, findings)?;
    remark_2(&cells, findings)?;
    remark_3(&cells, findings)?;
    figure_2(&cells, findings)?;
    let beaten =
        |cell: &&Cell| slem(plain(Core::Clique, cell.n, cell.m - 1)) < slem(kcs(cell.n, cell.m, cell.best));
    let (count, all) = (
        cells.iter().filter(|cell| cell.m > 1).filter(beaten).count(),
        cells.iter().filter(|cell| cell.m > 1).count(),
    );
    let computed =
        format!("by the closed forms, CCS beats KCS at its best k for {count} of {all} pairs of n and m");
    findings.claim(
        "ccs-beats-kcs",
        Verdict::of(count == all),
        "CCS has a smaller SLEM than KCS with the same branches, for every k",
        computed,
    );
    Ok(())
}

fn cells(printed: &Printed) -> Result<Vec<Cell>> {
    let entries = printed
        .k_max
        .iter()
        .zip(2..)
        .flat_map(|(row, n)| row.iter().zip(1..).map(move |(&printed, m)| (n, m, printed)));
    let cell = |(n, m, printed)| {
        let ours = fdc_analytic::k_max(&kcs(n, m, 1)).context("k_max is out of range")?;
        let best = (1..=4 * ours)
            .map(|k| (slem(kcs(n, m, k)), k))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(1, |least| least.1);
        Ok(Cell { n, m, printed, ours, best })
    };
    entries.map(cell).collect()
}

fn table_1(cells: &[Cell], findings: &mut Findings) -> Result<()> {
    let near = |ours: &dyn Fn(&Cell) -> Option<u64>| {
        cells.iter().filter(|cell| ours(cell).is_some_and(|k| k.abs_diff(cell.printed) <= 1)).count()
    };
    let (as_labelled, transposed) =
        (near(&|cell| fdc_analytic::k_max(&kcs(cell.m, cell.n, 1))), near(&|cell| Some(cell.ours)));
    let computed = format!(
        "of {} entries, {as_labelled} are within 1 of k_max as labelled, and {transposed} with rows n and columns m",
        cells.len()
    );
    findings.claim(
        "table-1-header",
        Verdict::of(as_labelled >= transposed),
        "the rows of Table 1 are m, and its columns n",
        computed,
    );

    let wrong: Vec<_> = cells.iter().filter(|cell| cell.printed != cell.ours).collect();
    let one_more = wrong.iter().filter(|cell| cell.printed == cell.ours + 1).count();
    let computed =
        format!("{} of {} entries differ, {one_more} of them by being one more", wrong.len(), cells.len());
    let claim = findings.claim(
        "table-1-entries",
        Verdict::of(wrong.is_empty()),
        "each entry of Table 1 is the largest k that meets Remark 2",
        computed,
    );
    // The pair of Fig. 2, where it is among them.
    if let Some(cell) = wrong.iter().find(|cell| (cell.n, cell.m) == (3, 2)).or(wrong.first()) {
        let star = kcs(cell.n, cell.m, cell.printed);
        let result = verify_printed(&star)?;
        claim.computed += &format!("; on {}, (9) gives {}", spec(&star), against_optimum(&result));
        claim.identify_spec("optimum", &spec(&star))?;
    }
    let row = |cell: &Cell| {
        [cell.n, cell.m, cell.printed, cell.ours, cell.best].map(|value| value.to_string()).to_vec()
    };
    findings.table(
        "table-1",
        "The most centres for which (9) is optimal",
        &["n", "m", "printed", "k_max", "fastest_k"],
        cells.iter().map(row).collect(),
    );
    Ok(())
}

fn remark_2(cells: &[Cell], findings: &mut Findings) -> Result<()> {
    let small = || cells.iter().filter(|cell| cell.n <= 4 && cell.m <= 3);
    let at = |step| {
        small().map(|cell| verify_printed(&kcs(cell.n, cell.m, cell.ours + step))).collect::<Result<Vec<_>>>()
    };
    let (last, next) = (at(0)?, at(1)?);
    let computed = format!(
        "at the last k that meets it, {}; at the next k, {}",
        proven_optimal(&last),
        proven_optimal(&next)
    );
    findings.claim(
        "remark-2",
        Verdict::of_optimality(&last),
        "(9) is optimal while (2k − n)/(2k + n) ≤ SLEM",
        computed,
    );
    Ok(())
}

fn remark_3(cells: &[Cell], findings: &mut Findings) -> Result<()> {
    let beaten: Vec<_> = cells.iter().filter(|cell| cell.best != cell.printed).collect();
    let computed = format!("another k is faster for {} of {} entries", beaten.len(), cells.len());
    let claim = findings.claim(
        "remark-3-least",
        Verdict::of(beaten.is_empty()),
        "the k of Table 1 gives the least SLEM",
        computed,
    );
    if let Some(cell) = beaten.first() {
        let specs = [cell.best, cell.printed].map(|k| spec(&kcs(cell.n, cell.m, k)));
        let (best, tabled) = (solve(&specs[0])?, solve(&specs[1])?);
        let [ours, theirs] = [&best, &tabled].map(|solution| report::bracket(solution.lower, solution.upper));
        claim.computed += &format!(
            "; for n = {}, m = {}, k = {} has {ours} and k = {} has {theirs}",
            cell.n, cell.m, cell.best, cell.printed
        );
        claim.verdict = if best.upper < tabled.lower { Verdict::Refuted } else { Verdict::NotReproduced };
        claim.identify_spec("faster", &specs[0])?.identify_spec("tabled", &specs[1])?;
    }
    // The step by which the table misses the minimum is the claim above, and is not held against this one.
    let rises = |cell: &&Cell| (cell.best..=2 * cell.best).map(|k| slem(kcs(cell.n, cell.m, k))).is_sorted();
    let rising = cells.iter().filter(rises).count();
    let computed =
        format!("from the fastest k to twice it, it rises for {rising} of {} entries", cells.len());
    findings.claim(
        "remark-3-growth",
        Verdict::of(rising == cells.len()),
        "with more centres than that, the SLEM rises",
        computed,
    );
    let past = grid([2, 3], 3..=5).into_iter().map(|(n, m)| spec(&kcs(n, m, 100)));
    findings.claim_optimal("remark-3-weights", "past k_max, only w₁ and w₂ change", past)
}

fn figure_2(cells: &[Cell], findings: &mut Findings) -> Result<()> {
    let centres = 1..=30;
    let optima = centres
        .clone()
        .map(|k| Ok((k as f64, solve(&spec(&kcs(3, 2, k)))?.slem)))
        .collect::<Result<Vec<_>>>()?;
    let by_9 = centres
        .map(|k| Ok((k as f64, verify_printed(&kcs(3, 2, k))?.slem.unwrap_or(1.0))))
        .collect::<Result<Vec<_>>>()?;
    let (best, least) = optima.iter().copied().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    let tabled = cells.iter().find(|cell| (cell.n, cell.m) == (3, 2)).map_or(0, |cell| cell.printed);
    let text = format!("for n = 3, m = 2 the SLEM is least at k = {tabled}");
    findings.claim(
        "figure-2",
        Verdict::of(best == tabled as f64),
        text,
        format!("over k from 1 to 30 it is least at k = {best}: {}", report::slem(least)),
    );
    let curves = vec![
        Curve { name: Some("optimum".into()), points: optima },
        Curve { name: Some("weights (9)".into()), points: by_9 },
    ];
    let chart = Chart {
        title: "KCS with n = 3, m = 2".into(),
        x_label: "centres, k",
        y_label: "SLEM",
        powers: false,
        curves,
    };
    findings.figure("figure-2", "The SLEM against the number of centres", plot::charts(&[chart])?);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_corrected_table_is_confirmed() {
        let mut cells = cells(&Printed::load().unwrap()).unwrap();
        assert!(cells.iter().all(|cell| cell.printed == cell.ours + u64::from(cell.m > 1)));
        cells.iter_mut().for_each(|cell| cell.printed = cell.ours);
        let mut findings = Findings::default();
        table_1(&cells, &mut findings).unwrap();
        assert_eq!(findings.verdict("table-1-entries"), Verdict::Confirmed);
    }
}
