//! Whether a given matrix is near a feasible W, and which W that is.
//!
//! W is feasible if it is zero off the graph, its rows sum to 1, and mᵢWᵢⱼ = mⱼWⱼᵢ, which is then the weight of the
//! edge. The weights and their loads must also lie in the statement's ranges, and keep its budget. Under connectivity
//! the matrix is I − M⁻¹L all the same, though no user sees it.

use std::collections::BTreeSet;

use fdc_problem::{FIT_ROUNDINGS, Range, Statement, Tolerance, easing};

use super::matrix::{Entry, Given, entries_of, largest};
use super::route::route;
use super::spread::{Mender, sweep};
use crate::scalar::Scalar;
use crate::{Error, ErrorKind, Network, Problem, Result, Weights};

/// Reading an entry and scaling it by a mass take up to this many roundings.
const ROUNDINGS: f64 = 4.0;
/// Few digits in a long row can explain any sum. Past this error, the W that was meant is anybody's guess.
const WORST_ROW: f64 = 0.125;
/// An entry may pass its leeway by this share, which the sweeps that spread a row's error may leave.
const OVERSHOOT: f64 = 1e-6;
/// A smaller repair is the rounding of doubles, and needs no note.
const NOTEWORTHY: f64 = 1e-13;

/// A feasible W, and how far it is from the given matrix.
pub(crate) struct Repaired<N> {
    pub(crate) weights: Vec<N>,
    /// The largest change to an entry.
    pub(crate) repair: N,
    /// The SLEM of the given matrix is within this of the SLEM of `weights`.
    pub(crate) distance: N,
    /// What was guessed or repaired.
    pub(crate) notes: Vec<String>,
}

/// How far each entry of a matrix may be moved.
pub(crate) struct Leeway<'a, N> {
    pub(super) given: &'a Given<N>,
    pub(super) of: Vec<N>,
    /// What every entry may move, however many digits it has.
    pub(crate) tolerance: N,
}

impl<N: Scalar> Given<N> {
    /// Each entry may move by this tolerance, or as far as its digits allow. A diagonal entry that follows from its
    /// row bears the errors of all of it.
    pub(crate) fn leeway(&self, tolerance: &N) -> Leeway<'_, N> {
        let own = |entry: &Entry<N>| {
            let arithmetic = (ROUNDINGS + FIT_ROUNDINGS) * N::ROUNDOFF * entry.value.float().abs().max(1.0);
            entry.rounding.map(|rounding| N::of(rounding + arithmetic).greater(tolerance.clone()))
        };
        let rows = self.sums(|_, entry| (entry.row, own(entry).unwrap_or_default()));
        let of = |entry| own(entry).unwrap_or_else(|| rows[entry.row].clone().lesser(N::of(WORST_ROW)));
        Leeway { given: self, of: self.entries.iter().map(of).collect(), tolerance: tolerance.clone() }
    }

    /// The weights, if they are feasible but for the rounding of their arithmetic. Five times the double 0.2 is over 1.
    pub(crate) fn allowed(network: &Network, statement: &Statement<N>, weights: Vec<N>) -> Result<Vec<N>> {
        if statement.allows(network.graph(), &weights) {
            return Ok(weights);
        }
        Ok(Self::of_weights(network, statement, weights).leeway(&N::of(N::ROUNDOFF)).feasible()?.weights)
    }

    /// What must be added to each entry to give the W of these weights.
    pub(super) fn changes(&self, weights: &[N]) -> Vec<N> {
        let feasible = entries_of(&self.network, &self.statement, weights).map(|entry| entry.2);
        feasible
            .chain(std::iter::repeat(N::zero()))
            .zip(&self.entries)
            .map(|(value, entry)| value - &entry.value)
            .collect()
    }

    /// An entry and its value, in words.
    fn describe(&self, entry @ &Entry { row, col, ref value, .. }: &Entry<N>) -> String {
        match row == col {
            false if !self.statement.problem().has_slem() => {
                format!(
                    "the weight of {} is {}",
                    self.network.describe_pair(row, col),
                    self.flow(entry).text()
                )
            }
            true => {
                format!("the diagonal entry of node {:?} is {}", self.network.graph().name(row), value.text())
            }
            false => format!("entry {} is {}", self.network.describe_pair(row, col), value.text()),
        }
    }
}

impl Given<f64> {
    /// The weights that it stands for, with the leeway of the default tolerance.
    pub(crate) fn weights(&self) -> Result<Weights> {
        let Repaired { weights, notes, .. } = self.leeway(&Tolerance::default().absolute).feasible()?;
        Ok(Weights { notes, ..Weights::new(&self.network, weights).of(self.statement.problem()) })
    }

    /// The same, or if they break the statement's ranges, the weights as they are.
    pub(crate) fn weights_or_unlimited(&self) -> Result<Weights> {
        let unlimited = || self.on(&self.network, self.network.statement(Problem::Fdla)?).weights();
        self.weights().or_else(|_| unlimited())
    }
}

impl<N: Scalar> Leeway<'_, N> {
    /// The nearest feasible W, if no entry has to move further than it may. Otherwise the error names the cause.
    pub(crate) fn feasible(&self) -> Result<Repaired<N>> {
        let cause = (self.stray().or_else(|| self.missing()))
            .or_else(|| self.asymmetry())
            .or_else(|| self.row())
            .or_else(|| self.out_of_range())
            .or_else(|| self.over_budget());
        // The sweeps move the entries less, but they stall where nearly all of the room is needed.
        cause.map_or_else(|| self.within(sweep).or_else(|_| self.within(route)), Err).map_err(|cause| {
            let advice = if N::EXACT {
                "; each number is taken as exact, so give fractions, or more digits"
            } else {
                ""
            };
            Error::new(ErrorKind::Infeasible, format!("{}{cause}{advice}", self.given.place))
        })
    }

    /// A feasible W that is near, however far its entries had to move.
    pub(crate) fn nearest(&self) -> Repaired<N> {
        self.repaired(sweep)
    }

    fn within(&self, mend: Mender) -> std::result::Result<Repaired<N>, String> {
        let repaired = self.repaired(mend);
        self.overshoot(&repaired).or_else(|| self.unkept(&repaired)).map_or(Ok(repaired), Err)
    }

    /// Drops what is off the graph, balances each pair, spreads each row's error, and fits the weights to their ranges.
    fn repaired(&self, mend: Mender) -> Repaired<N> {
        let (given, noise) = (self.given, ROUNDINGS * N::ROUNDOFF);
        let mut weights = given.spread(&self.of, noise, mend);
        given.statement.settle(given.network.graph(), &mut weights);
        let (changes, mut notes) = (given.changes(&weights), given.notes.clone());
        let (distance, repair) = (given.distance(&changes, noise), largest(changes.into_iter()));
        if repair.float() > NOTEWORTHY {
            let note = "was rebuilt as the nearest feasible matrix, which moved no entry by more than";
            let matrix = if given.statement.problem().has_slem() { "W" } else { "the Laplacian" };
            notes.push(format!("{}{matrix} {note} {:.1e}", given.place, repair.float()));
        }
        Repaired { weights, repair, distance, notes }
    }

    /// Each row may be near enough by itself, while no W is near all of them at once.
    fn overshoot(&self, Repaired { weights, repair, .. }: &Repaired<N>) -> Option<String> {
        self.of.iter().find(|leeway| repair > leeway)?;
        let mut changes = self.given.changes(weights).into_iter().zip(&self.of).zip(&self.given.entries);
        let ((change, _), entry) = changes.find(|((change, leeway), entry)| {
            entry.rounding.is_some() && change.abs() > N::of(1.0 + OVERSHOOT) * *leeway
        })?;
        let (entry, change) = (self.given.describe(entry), change.abs().float());
        Some(format!(
            "the rows cannot all be mended at once: {entry}, and would have to move by {change:.1e}"
        ))
    }

    /// Each limit may be near enough by itself, while the repair for one breaks another.
    fn unkept(&self, Repaired { weights, .. }: &Repaired<N>) -> Option<String> {
        let Given { statement, network, .. } = self.given;
        let miss = statement.has_limits().then(|| statement.miss(network.graph(), weights))?;
        (miss > self.tolerance.clone().greater(easing())).then(|| {
            format!(
                "the limits cannot all be kept at once: the nearest weights miss one by {:.1e}",
                miss.float()
            )
        })
    }

    fn over_budget(&self) -> Option<String> {
        let Given { statement, balanced, entries, .. } = self.given;
        let budget = statement.limits().budget.as_ref()?;
        let lowered = |edge: usize| {
            balanced[edge].clone() - self.of[2 * edge].clone() * &statement.masses()[entries[2 * edge].row]
        };
        let least: Vec<_> = (0..balanced.len()).map(lowered).collect();
        (statement.cost_above(&least) > *budget).then(|| {
            format!(
                "the weights cost {}, which is over the budget of {}",
                statement.cost_above(balanced).text(),
                budget.text()
            )
        })
    }

    /// Whether no entry is negative by more than it may move.
    pub(crate) fn is_nonnegative(&self) -> bool {
        self.given
            .entries
            .iter()
            .zip(&self.of)
            .all(|(entry, leeway)| entry.value.clone() + leeway >= N::zero())
    }

    /// The pairs of rows that have an entry between them which cannot be moved to zero. Each comes once.
    pub(crate) fn links(&self) -> Vec<(usize, usize)> {
        let nonzero = self
            .given
            .entries
            .iter()
            .zip(&self.of)
            .filter(|(entry, leeway)| entry.row != entry.col && entry.value.abs() > **leeway);
        let links: BTreeSet<_> =
            nonzero.map(|(entry, _)| (entry.row.min(entry.col), entry.row.max(entry.col))).collect();
        links.into_iter().collect()
    }

    /// Whether a step leaves the average, weighted by the masses, as it was. Then mᵀWM⁻¹ is all ones.
    pub(crate) fn keeps_average(&self) -> bool {
        let masses = self.given.statement.masses();
        self.misses(|entry| (entry.col, masses[entry.row].clone() / &masses[entry.col])).next().is_none()
    }

    /// The nodes whose sums miss 1 by more than their entries may move, and those sums. `share` gives the node that
    /// an entry counts for, and how many times.
    fn misses(&self, share: impl Fn(&Entry<N>) -> (usize, N)) -> impl Iterator<Item = (usize, N)> {
        let term = |entry: &Entry<N>, size: &N| (share(entry).0, share(entry).1 * size);
        let sums = self.given.sums(|_, entry| term(entry, &entry.value)).into_iter().enumerate();
        let sums = sums.zip(self.given.sums(|place, entry| term(entry, &self.of[place])));
        sums.filter(|((_, sum), leeway)| (N::one() - sum).abs() > leeway.clone().lesser(N::of(WORST_ROW)))
            .map(|miss| miss.0)
    }

    fn stray(&self) -> Option<String> {
        let Given { entries, network, .. } = self.given;
        let strays = entries.iter().zip(&self.of).skip(2 * network.edge_count() + network.node_count());
        let (entry, _) =
            strays.filter(|(entry, leeway)| entry.value.abs() > **leeway).min_by_key(|stray| stray.0.line)?;
        let line = if entry.line > 0 { format!("line {}: ", entry.line) } else { String::new() };
        Some(format!(
            "{line}{}, but it is off the graph: no edge joins those nodes",
            self.given.describe(entry)
        ))
    }

    fn missing(&self) -> Option<String> {
        let edge = self.given.network.describe_edge(self.given.missing?);
        Some(format!("edge {edge} is missing: it has no weight; give it one, if only 0"))
    }

    /// Names the first edge on which mᵢWᵢⱼ is not mⱼWⱼᵢ.
    pub(crate) fn asymmetry(&self) -> Option<String> {
        let (given, masses) = (self.given, self.given.statement.masses());
        let ([a, b], _) =
            given.pairs().iter().zip(self.of.as_chunks().0).find(|([a, b], [first, second])| {
                (given.flow(a) - given.flow(b)).abs()
                    > first.clone() * &masses[a.row] + second.clone() * &masses[b.row]
            })?;
        let entries = format!("{}, but {}", given.describe(a), given.describe(b));
        Some(match given.network.has_equal_masses() {
            _ if !given.statement.problem().has_slem() => format!("the Laplacian is asymmetric: {entries}"),
            true => format!("W is asymmetric: {entries}"),
            false => format!(
                "W is not reversible for these masses: {entries}, not {}",
                (given.flow(a) / &masses[b.row]).text()
            ),
        })
    }

    /// Names the first row that does not sum to 1.
    pub(crate) fn row(&self) -> Option<String> {
        let written =
            |(node, _): &(usize, N)| self.given.entries[self.given.diagonal(*node)].rounding.is_some();
        let (node, sum) = self.misses(|entry| (entry.row, N::one())).find(written)?;
        let name = self.given.network.graph().name(node);
        let advice = self.advice_on_digits(node, N::one() - &sum);
        if !self.given.statement.problem().has_slem() {
            let sum = ((N::one() - sum) * &self.given.statement.masses()[node]).text();
            return Some(format!(
                "the row of node {name:?} has the sum {sum}, and each row of a Laplacian must sum to 0{advice}"
            ));
        }
        Some(format!(
            "the row of node {name:?} has the sum {}, and each row must sum to 1{advice}",
            sum.text()
        ))
    }

    /// A long row's digits may explain an error that is too large to excuse.
    fn advice_on_digits(&self, node: usize, error: N) -> &'static str {
        let entries = self.given.entries.iter().zip(&self.of);
        let written = entries.filter(|(entry, _)| entry.row == node && entry.rounding.is_some());
        let explained = error.abs() <= N::total(written.map(|(_, leeway)| leeway.clone()));
        if explained { "; if rounding did that, save more digits" } else { "" }
    }

    fn out_of_range(&self) -> Option<String> {
        let (place, entry) =
            self.given.entries.iter().enumerate().find(|&(place, Entry { value, .. })| {
                (self.given.range(place).nearest(value.clone()) - value).abs() > self.of[place]
            })?;
        let follows = entry.row == entry.col && entry.rounding.is_none();
        let Range { low, high } = self.given.range(place);
        let (problem, found) = (self.given.statement.problem(), self.given.describe(entry));
        let (side, end) = if low.as_ref().is_some_and(|low| entry.value < *low) {
            ("least", low?)
        } else {
            ("most", high?)
        };
        let advice = if follows { self.advice_on_digits(entry.row, entry.value.clone() - &end) } else { "" };
        let end = if problem.has_slem() { end } else { end * &self.given.statement.masses()[entry.row] };
        Some(match side == "least" && end.is_zero() && problem != Problem::Fdla {
            true => format!("{found}, and {problem} allows no negative entry{advice}"),
            // A self-weight's limit comes back from its load with a rounding error.
            false => format!(
                "{found}, and the limits allow at {side} {}{advice}",
                (end.float() * 1e11).round() / 1e11
            ),
        })
    }
}
