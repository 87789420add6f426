//! Claims, their verdicts, and the tables and figures that go with them.

use std::fmt::{self, Display, Formatter};

use anyhow::Result;
use fdc::{Candidate, Certificate, Conjecture, Network, Options, ReadOptions, Solution, Verification};
use serde::Serialize;

use super::printed::Decimal;
use super::theorems::Theorems;
use crate::cli::report;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub(super) enum Verdict {
    #[serde(rename = "confirmed")]
    Confirmed,
    #[serde(rename = "confirmed within sampling error")]
    WithinSamplingError,
    #[serde(rename = "refuted")]
    Refuted,
    /// Our result differs, or is undecided, and nothing proves the paper wrong.
    #[serde(rename = "not reproduced")]
    NotReproduced,
}

impl Verdict {
    pub(super) fn of(holds: bool) -> Self {
        if holds { Self::Confirmed } else { Self::Refuted }
    }

    /// For the claim that all of these weights are optimal.
    pub(super) fn of_optimality<'a>(results: impl IntoIterator<Item = &'a Verification>) -> Self {
        let verdicts: Vec<_> = results.into_iter().map(|result| result.verdict).collect();
        if verdicts.contains(&fdc::Verdict::Suboptimal) {
            Self::Refuted
        } else if verdicts.iter().all(|&verdict| verdict == fdc::Verdict::Optimal) {
            Self::Confirmed
        } else {
            Self::NotReproduced
        }
    }

    /// For the claim that the optimum is this number.
    pub(super) fn of_optimum(printed: &Decimal, solution: &Solution) -> Self {
        let (low, high) = (printed.value - printed.unit, printed.value + printed.unit);
        match (low <= solution.lower && solution.upper <= high, solution.upper < low || high < solution.lower)
        {
            (false, false) => Self::NotReproduced,
            (inside, _) => Self::of(inside),
        }
    }
}

#[derive(Serialize)]
pub(super) struct Claim {
    pub(super) id: String,
    pub(super) printed: String,
    pub(super) computed: String,
    pub(super) verdict: Verdict,
    /// The optima that the verdict rests on, as far as their digits identify them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) optima: Vec<Optimum>,
    /// The names that `--out` gives to `proofs`.
    pub(super) certificates: Vec<String>,
    #[serde(skip)]
    pub(super) proofs: Vec<Certificate>,
}

#[derive(Serialize)]
pub(super) struct Optimum {
    of: String,
    #[serde(flatten)]
    value: Conjecture,
    confirmed_digits: Option<u32>,
}

impl Display for Optimum {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match report::conjecture(&self.value).zip(self.confirmed_digits) {
            Some((value, _)) if self.value.proven => write!(f, "{}: {value}, proven", self.of),
            Some((value, digits)) => write!(f, "{}: {value}, to {digits} digits", self.of),
            None => write!(f, "{}: no polynomial was found", self.of),
        }
    }
}

impl Claim {
    /// Looks for the polynomial of a network's optimum, whose many-digit proof goes under this name.
    pub(super) fn identify(
        &mut self,
        name: &str,
        of: &str,
        network: &Network,
        options: &Options,
    ) -> Result<&mut Self> {
        let found = fdc::discover(network, options)?;
        self.optima.push(Optimum {
            of: of.into(),
            value: found.optimum,
            confirmed_digits: found.confirmed_digits,
        });
        Ok(self.proven_by(name, &found.solution.certificate))
    }

    /// The same for a spec.
    pub(super) fn identify_spec(&mut self, name: &str, spec: &str) -> Result<&mut Self> {
        self.identify(name, spec, &network(spec)?, &Options::default())
    }

    pub(super) fn proven_by(&mut self, name: &str, certificate: &Certificate) -> &mut Self {
        self.certificates.push(format!("{}-{name}.certificate.json", self.id));
        self.proofs.push(certificate.clone());
        self
    }
}

pub(super) struct Table {
    pub(super) name: String,
    pub(super) caption: String,
    pub(super) header: Vec<String>,
    pub(super) rows: Vec<Vec<String>>,
}

impl Table {
    pub(super) fn csv(&self) -> String {
        let cell = |cell: &String| {
            if cell.parse::<f64>().is_ok() {
                cell.clone()
            } else {
                fdc_formats::write::cell(cell).into_owned()
            }
        };
        [&self.header]
            .into_iter()
            .chain(&self.rows)
            .map(|row| row.iter().map(cell).collect::<Vec<_>>().join(",") + "\n")
            .collect()
    }
}

pub(super) struct Figure {
    pub(super) name: &'static str,
    pub(super) caption: String,
    pub(super) svg: String,
}

#[derive(Default)]
pub(super) struct Findings {
    pub(super) claims: Vec<Claim>,
    pub(super) theorems: Vec<Theorems>,
    pub(super) tables: Vec<Table>,
    pub(super) figures: Vec<Figure>,
}

impl Findings {
    pub(super) fn claim(
        &mut self,
        id: &str,
        verdict: Verdict,
        printed: impl Into<String>,
        computed: impl Into<String>,
    ) -> &mut Claim {
        let (printed, computed) = (printed.into(), computed.into());
        self.claims.push_mut(Claim {
            id: id.into(),
            printed,
            computed,
            verdict,
            optima: Vec::new(),
            certificates: Vec::new(),
            proofs: Vec::new(),
        })
    }

    /// Claims that the paper's weights are optimal on each of these specs.
    pub(super) fn claim_optimal(
        &mut self,
        id: &str,
        printed: &str,
        specs: impl IntoIterator<Item = String>,
    ) -> Result<()> {
        let results = specs
            .into_iter()
            .map(|spec| verify(&network(&spec)?, &Candidate::ClosedForm))
            .collect::<Result<Vec<_>>>()?;
        self.claim(id, Verdict::of_optimality(&results), printed, proven_optimal(&results));
        Ok(())
    }

    pub(super) fn table(&mut self, name: &str, caption: &str, header: &[&str], rows: Vec<Vec<String>>) {
        let header = header.iter().map(|&title| title.into()).collect();
        self.tables.push(Table { name: name.into(), caption: caption.into(), header, rows });
    }

    pub(super) fn figure(&mut self, name: &'static str, caption: impl Into<String>, svg: String) {
        self.figures.push(Figure { name, caption: caption.into(), svg });
    }

    pub(super) fn tally(&self) -> String {
        let count = |verdict| {
            format!(
                "{} {}",
                self.claims.iter().filter(|claim| claim.verdict == verdict).count(),
                report::word(&verdict)
            )
        };
        let counts =
            [Verdict::Confirmed, Verdict::WithinSamplingError, Verdict::Refuted, Verdict::NotReproduced]
                .map(count);
        format!("{} claims: {}.", self.claims.len(), counts.join(", "))
    }

    #[cfg(test)]
    pub(super) fn verdict(&self, id: &str) -> Verdict {
        self.claims.iter().find(|claim| claim.id == id).unwrap().verdict
    }
}

pub(super) fn proven_optimal(results: &[Verification]) -> String {
    let optimal = results.iter().filter(|result| result.verdict == fdc::Verdict::Optimal).count();
    format!("proven optimal on {optimal} of {} graphs", results.len())
}

/// The SLEM under test beside the optimum.
pub(super) fn against_optimum(result: &Verification) -> String {
    format!(
        "SLEM {}, and the optimum is in {}",
        report::slem(result.slem.unwrap_or(f64::NAN)),
        report::bracket(result.lower, result.upper)
    )
}

pub(super) fn network(spec: &str) -> Result<Network> {
    Ok(Network::read(spec, &ReadOptions::default())?)
}

pub(super) fn solve(spec: &str) -> Result<Solution> {
    let options = Options::builder().tol(1e-9).build()?;
    Ok(fdc::solve(&network(spec)?, &options)?)
}

pub(super) fn verify(network: &Network, candidate: &Candidate) -> Result<Verification> {
    Ok(fdc::verify(network, candidate, &Options::default())?)
}

/// Every pair from two ranges.
pub(super) fn grid<A: Copy, B>(
    first: impl IntoIterator<Item = A>,
    second: impl IntoIterator<Item = B> + Clone,
) -> Vec<(A, B)> {
    first.into_iter().flat_map(|a| second.clone().into_iter().map(move |b| (a, b))).collect()
}
