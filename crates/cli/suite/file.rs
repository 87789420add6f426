//! A suite's TOML. An unknown key is an error, so that a typo cannot pass.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use fdc::{Engine, Problem, Symmetry, Verdict};
use fdc_digits::{Rational, meant_by, unit};
use fdc_formats::text::line_of;
use serde::Deserialize;

use super::optimum::{Limit, Number, Polynomial, Written};
use crate::cli::flags::{self, Limiting, Reading};
use crate::cli::ranges;

const VERSION: i64 = 1;
/// A `polynomial` is held to so many digits, unless the case names others.
const POLYNOMIAL_DIGITS: u32 = 50;
/// A `slem` is computed in doubles, and cannot be held more closely than this.
const FINEST_SLEM: f64 = 1e-14;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Suite {
    #[serde(rename = "version")]
    _version: i64,
    #[serde(default)]
    case: Vec<Case>,
}

/// One value for all of a case's graphs, or one for each.
#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "a number for `optimum`, `slem` and `tolerance`, whole numbers for `polynomial`, a verdict for `verdict`, or a table of those by graph"
)]
pub(super) enum Expected<T> {
    All(T),
    Each(BTreeMap<String, T>),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Case {
    pub(super) name: Option<String>,
    pub(super) graph: String,
    pub(super) problem: Option<Problem>,
    #[serde(default)]
    pub(super) engine: Engine,
    #[serde(default)]
    pub(super) symmetry: Symmetry,
    pub(super) weights: Option<String>,
    pub(super) weights_select: Option<String>,
    #[serde(default)]
    pub(super) per_orbit: bool,
    pub(super) pin: Option<String>,
    pub(super) masses: Option<String>,
    edge_weights: Option<Written>,
    self_weights: Option<Written>,
    budget: Option<Limit>,
    costs: Option<String>,
    min_eigenvalue: Option<Limit>,
    /// `infeasible` holds that the limits conflict.
    status: Option<Infeasible>,
    pub(super) within: Option<f64>,
    digits: Option<u32>,
    optimum: Option<Expected<Number>>,
    polynomial: Option<Expected<Polynomial>>,
    #[serde(alias = "lambda2")]
    slem: Option<Expected<Number>>,
    tolerance: Option<Expected<f64>>,
    verdict: Option<Expected<Verdict>>,
    pub(super) refusal: Option<String>,
    format: Option<String>,
    #[serde(default)]
    largest_component: bool,
    radius: Option<f64>,
    header: Option<bool>,
    columns: Option<Vec<std::num::NonZeroU16>>,
    separator: Option<String>,
    #[serde(default)]
    skip: usize,
    encoding: Option<String>,
    select: Option<String>,
    doubtful_links: Option<bool>,
    /// `graph`, with its ranges written out.
    #[serde(skip)]
    pub(super) graphs: Vec<String>,
    #[serde(skip)]
    pub(super) line: usize,
}

/// The one status that a case may expect. The others follow from its optimum.
#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Infeasible {
    Infeasible,
}

fn lookup<'a, T>(expected: Option<&'a Expected<T>>, graph: &str) -> Option<&'a T> {
    match expected? {
        Expected::All(value) => Some(value),
        Expected::Each(values) => values.get(graph),
    }
}

fn listed<T>(expected: Option<&Expected<T>>) -> Vec<&String> {
    if let Some(Expected::Each(values)) = expected { values.keys().collect() } else { Vec::new() }
}

impl Case {
    pub(super) fn optimum(&self, graph: &str) -> Option<&Number> {
        lookup(self.optimum.as_ref(), graph)
    }

    pub(super) fn polynomial(&self, graph: &str) -> Option<&fdc_digits::Polynomial> {
        lookup(self.polynomial.as_ref(), graph).map(|polynomial| &polynomial.0)
    }

    pub(super) fn digits(&self) -> Option<u32> {
        self.digits.or(self.polynomial.as_ref().and(Some(POLYNOMIAL_DIGITS)))
    }

    /// Whether the case is about the optimum, and does not say what it is on this graph.
    pub(super) fn lacks_optimum(&self, graph: &str) -> bool {
        self.solves()
            && !self.is_infeasible()
            && self.optimum(graph).is_none()
            && self.polynomial(graph).is_none()
    }

    pub(super) fn verdict(&self, graph: &str) -> Option<Verdict> {
        lookup(self.verdict.as_ref(), graph).copied()
    }

    pub(super) fn slem(&self, graph: &str) -> Option<&Number> {
        lookup(self.slem.as_ref(), graph)
    }

    /// Whether the case is about some weights, and says nothing of them on this graph.
    pub(super) fn lacks_verdict(&self, graph: &str) -> bool {
        self.verifies() && self.verdict(graph).is_none() && self.slem(graph).is_none()
    }

    /// The tolerance that the case states for this graph.
    pub(super) fn stated_tolerance(&self, graph: &str) -> Option<f64> {
        lookup(self.tolerance.as_ref(), graph).copied()
    }

    /// Whether no tolerance is stated for this graph, and none follows from `digits`.
    pub(super) fn lacks_tolerance(&self, graph: &str) -> bool {
        self.digits().is_none() && self.stated_tolerance(graph).is_none()
    }

    /// The tolerance to which values are held, given any that was stated or is to be recorded.
    pub(super) fn tolerance(&self, stated: Option<f64>) -> Rational {
        stated.map_or_else(|| unit(self.digits.unwrap_or(7)), meant_by)
    }

    /// Whether a `slem` can be held to that tolerance.
    pub(super) fn can_hold_slem(&self, stated: Option<f64>) -> bool {
        self.tolerance(stated) >= meant_by(FINEST_SLEM)
    }

    pub(super) fn shown_tolerance(&self, graph: &str) -> String {
        self.stated_tolerance(graph)
            .map_or_else(|| format!("1e-{}", self.digits.unwrap_or(7)), |tolerance| format!("{tolerance:e}"))
    }

    /// Whether the case is about some weights.
    pub(super) fn verifies(&self) -> bool {
        self.verdict.is_some() || self.weights.is_some() || self.slem.is_some()
    }

    /// Whether it has a verdict on the graph's own closed form, and nothing that is about one graph alone.
    pub(super) fn holds_only_a_claims_verdict(&self, graph: &str) -> bool {
        let of_one_graph = [&self.weights, &self.pin, &self.masses].iter().any(|key| key.is_some());
        self.verdict(graph).is_some() && self.slem.is_none() && !self.solves() && !of_one_graph
    }

    /// Whether the case is about the optimum.
    pub(super) fn solves(&self) -> bool {
        self.optimum.is_some() || self.polynomial.is_some() || self.is_infeasible() || !self.verifies()
    }

    /// Whether it expects its limits to conflict.
    pub(super) fn is_infeasible(&self) -> bool {
        self.status.is_some()
    }

    pub(super) fn limiting(&self) -> Limiting {
        let [edge_weights, self_weights] = [&self.edge_weights, &self.self_weights]
            .map(|given| given.as_ref().map(|given| given.to_string().into()));
        let [budget, min_eigenvalue] =
            [&self.budget, &self.min_eigenvalue].map(|given| given.as_ref().map(|given| given.0.clone()));
        Limiting {
            edge_weights,
            self_weights,
            budget,
            costs: self.costs.as_ref().map(PathBuf::from),
            min_eigenvalue,
            ..Limiting::default()
        }
    }

    pub(super) fn reading(&self) -> Result<Reading> {
        let format = self.format.as_deref().map(str::parse).transpose()?;
        let (columns, encoding) = (self.columns.clone(), self.encoding.clone());
        Ok(Reading {
            format,
            largest_component: self.largest_component,
            radius: self.radius,
            header: self.header,
            columns,
            separator: self
                .separator
                .as_deref()
                .map(flags::separator)
                .transpose()
                .map_err(anyhow::Error::msg)?,
            skip: self.skip,
            encoding,
            select: self.select.clone(),
            doubtful_links: self.doubtful_links,
        })
    }

    pub(super) fn inputs(&self, folder: &Path) -> Vec<PathBuf> {
        let others = self.weights.iter().chain(&self.pin).chain(&self.masses).map(PathBuf::from);
        let others =
            Vec::from_iter(others.chain(self.limiting().inputs())).into_iter().map(|name| folder.join(name));
        flags::inputs_of(Path::new(&self.graph), folder).into_iter().chain(others).collect()
    }

    fn complete(&mut self, recording: bool) -> Result<()> {
        self.graphs = ranges::expand(&self.graph)?;
        self.reading()?;
        ensure!(self.graph != "-", "a case cannot read standard input; name a file");
        ensure!(
            self.graphs
                .iter()
                .filter_map(|graph| self.stated_tolerance(graph))
                .all(|tolerance| tolerance > 0.0 && tolerance.is_finite()),
            "tolerance must be a positive number"
        );
        let most = fdc::Options::MOST_DIGITS;
        ensure!(
            self.digits.is_none_or(|digits| (1..=most).contains(&digits)),
            "digits must be from 1 to {most}"
        );
        ensure!(
            self.graphs
                .iter()
                .all(|graph| self.slem(graph).is_none() || self.can_hold_slem(self.stated_tolerance(graph))),
            "slem is computed in doubles; give a tolerance of at least {FINEST_SLEM:e}"
        );
        ensure!(
            !self.is_infeasible()
                || (self.optimum.is_none() && self.polynomial.is_none() && self.refusal.is_none()),
            "an infeasible case has no optimum, polynomial or refusal; keep one of them"
        );
        if let Some(refusal) = &self.refusal {
            ensure!(
                self.optimum.is_none()
                    && self.polynomial.is_none()
                    && self.verdict.is_none()
                    && self.slem.is_none(),
                "a refusal has no optimum, polynomial, verdict or slem; keep one of them"
            );
            ensure!(!refusal.trim().is_empty(), "refusal must hold a word of the expected message");
            return Ok(());
        }
        let known: std::collections::HashSet<_> = self.graphs.iter().collect();
        let keys = [
            listed(self.optimum.as_ref()),
            listed(self.polynomial.as_ref()),
            listed(self.verdict.as_ref()),
            listed(self.slem.as_ref()),
            listed(self.tolerance.as_ref()),
        ]
        .concat();
        if let Some(stray) = keys.iter().find(|key| !known.contains(*key)) {
            bail!("{stray:?} is not one of this case's graphs; correct or remove it");
        }
        let lacks = |graph: &&String| self.lacks_optimum(graph) || self.lacks_verdict(graph);
        match self.graphs.iter().find(lacks).filter(|_| !recording) {
            Some(graph) => bail!(
                "{graph} lacks its expected value; give optimum, polynomial, verdict, slem or refusal, or run with --record"
            ),
            None => Ok(()),
        }
    }
}

/// Unless `recording`, every graph must have something to hold.
pub(super) fn parse(source: &str, recording: bool) -> Result<Vec<Case>> {
    let placed = |span: Option<std::ops::Range<usize>>, message: &str| {
        anyhow!("line {}: {message}", line_of(source, span.map_or(0, |span| span.start)))
    };
    let document =
        toml_edit::Document::parse(source).map_err(|error| placed(error.span(), error.message()))?;
    match document.get("version").and_then(toml_edit::Item::as_integer) {
        Some(VERSION) => {}
        Some(other) => bail!("this fdc reads suites of version {VERSION}, not {other}; upgrade it"),
        None => bail!("the version is missing; start the file with `version = {VERSION}`"),
    }
    let mut suite: Suite =
        toml_edit::de::from_str(source).map_err(|error| placed(error.span(), error.message()))?;
    let tables = document
        .get("case")
        .and_then(toml_edit::Item::as_array_of_tables)
        .context("no cases found; start each with a line `[[case]]`")?;
    for (case, table) in suite.case.iter_mut().zip(tables) {
        case.line = line_of(source, table.span().map_or(0, |span| span.start));
        case.complete(recording).with_context(|| format!("line {}", case.line))?;
    }
    Ok(suite.case)
}
