//! Whether a given matrix is near a feasible W, and which W that is.
//!
//! W is feasible if it is zero off the graph, its rows sum to 1, and mᵢWᵢⱼ = mⱼWⱼᵢ, which is then the weight
//! of the edge. FMMC also wants no negative entry.

use fdc_formats::weights::Stray;

use fdc_problem::Tolerance;

use super::matrix::{Entry, Given, largest};
use crate::network::weights::COARSEST_ROUNDING;
use crate::{Error, ErrorKind, Problem, Result, Weights};

const SINGLE: f64 = f32::EPSILON as f64;
/// Few digits in a long row can explain any sum. Past this error, the W that was meant is anybody's guess.
const WORST_ROW: f64 = 0.125;
/// A smaller repair is the rounding of doubles, and needs no note.
const NOTEWORTHY: f64 = 1e-13;

/// A feasible W, and the largest change to an entry that it took.
pub(crate) struct Repaired {
    pub(crate) weights: Weights,
    pub(crate) repair: f64,
}

impl Given {
    /// The weights that it stands for, with the leeway of the default tolerance.
    pub(crate) fn weights(&self) -> Result<Weights> {
        Ok(self.feasible(Problem::Fdla, Tolerance::default().absolute)?.weights)
    }

    /// How far printing may have moved an entry.
    fn rounding(&self, entry: Entry) -> f64 {
        let scale = if self.printed_entries || entry.row == entry.col {
            1.0
        } else {
            self.network.graph().mass(entry.row)
        };
        self.precision.rounding(scale * entry.value) / scale
    }

    /// The same, but nothing for digits so few that they were chosen, not rounded.
    pub(crate) fn fine_rounding(&self, entry: Entry) -> f64 {
        Some(self.rounding(entry)).filter(|&rounding| rounding <= COARSEST_ROUNDING).unwrap_or(0.0)
    }

    fn fine_leeway(&self, entry: Entry, tolerance: f64) -> f64 {
        leeway(entry, tolerance, self.fine_rounding(entry))
    }

    /// The first node whose sum misses 1 by more than its entries may move, and that sum.
    fn first_miss(
        &self,
        room: impl Fn(Entry) -> f64,
        place: impl Fn(Entry) -> (usize, f64),
    ) -> Option<(usize, f64)> {
        let total =
            |size: &dyn Fn(Entry) -> f64| self.sums(|entry| (place(entry).0, place(entry).1 * size(entry)));
        let (sums, leeways) = (total(&|entry| entry.value), total(&room));
        let scale = total(&|entry| SINGLE * entry.value.abs());
        (0..sums.len())
            .find(|&node| (sums[node] - 1.0).abs() > leeways[node].min(WORST_ROW).max(scale[node]))
            .map(|node| (node, sums[node]))
    }

    /// Whether nodes that agree go on agreeing.
    pub(crate) fn rows_sum_to_one(&self, tolerance: f64) -> bool {
        self.first_miss(|entry| self.fine_leeway(entry, tolerance), |entry| (entry.row, 1.0)).is_none()
    }

    /// What a column's entry adds to mᵀWM⁻¹, which is all ones if W keeps the average.
    fn share(&self, entry: Entry) -> f64 {
        self.network.graph().mass(entry.row) / self.network.graph().mass(entry.col)
    }

    /// Whether a step leaves the average, weighted by the masses, as it was.
    pub(crate) fn keeps_average(&self, tolerance: f64) -> bool {
        self.first_miss(|entry| self.fine_leeway(entry, tolerance), |entry| (entry.col, self.share(entry)))
            .is_none()
    }

    /// Whether mᵢWᵢⱼ = mⱼWⱼᵢ on every edge.
    pub(crate) fn is_balanced(&self, tolerance: f64) -> bool {
        self.asymmetry(tolerance).is_none()
    }

    /// The nearest feasible W, if no entry has to move further than it may. Otherwise the error names the cause.
    pub(crate) fn feasible(&self, problem: Problem, tolerance: f64) -> Result<Repaired> {
        let negative = || (problem == Problem::Fmmc).then(|| self.negative(tolerance)).flatten();
        let missing = |edge| {
            format!(
                "edge {} is missing: it has no weight; give it one, if only 0",
                self.network.describe_edge(edge)
            )
        };
        let cause = self
            .stray(tolerance)
            .or(self.missing.map(missing))
            .or_else(|| self.asymmetry(tolerance))
            .or_else(|| self.row(tolerance));
        match cause.or_else(negative) {
            Some(cause) => Err(Error::new(ErrorKind::Infeasible, format!("{}{cause}", self.place))),
            None => Ok(self.nearest(problem)),
        }
    }

    fn name(&self, entry: Entry) -> String {
        self.network.describe_pair(entry.row, entry.col)
    }

    fn stray(&self, tolerance: f64) -> Option<String> {
        let &Stray { row, col, value, line } =
            self.strays.iter().find(|stray| stray.value.abs() > tolerance.max(SINGLE))?;
        let line = if line > 0 { format!("line {line}: ") } else { String::new() };
        let name = self.network.describe_pair(row, col);
        Some(format!("{line}entry {name} is {value:?}, but it is off the graph: no edge joins those nodes"))
    }

    fn asymmetry(&self, tolerance: f64) -> Option<String> {
        let graph = self.network.graph();
        let slack = |entry: Entry| graph.mass(entry.row) * self.fine_leeway(entry, tolerance);
        let edge = (0..self.flows.len()).find(|&edge| {
            (self.flows[edge][0] - self.flows[edge][1]).abs() > self.pair(edge).map(slack).iter().sum()
        })?;
        let [a, b] = self.pair(edge);
        let entries =
            format!("entry {} is {:?}, but {} is {:?}", self.name(a), a.value, self.name(b), b.value);
        Some(match graph.masses() {
            None => format!("W is asymmetric: {entries}"),
            Some(masses) => format!(
                "W is not reversible for these masses: {entries}, not {:?}",
                self.flows[edge][0] / masses[b.row]
            ),
        })
    }

    fn row(&self, tolerance: f64) -> Option<String> {
        let (node, sum) = self
            .first_miss(|entry| leeway(entry, tolerance, self.rounding(entry)), |entry| (entry.row, 1.0))?;
        Some(format!(
            "the row of node {:?} has the sum {sum:?}, and each row must sum to 1",
            self.network.graph().name(node)
        ))
    }

    fn negative(&self, tolerance: f64) -> Option<String> {
        // A node's own weight may have been worked out from its edges, and then bears their errors.
        let passed_on = |entry: Entry| match self.printed_entries || entry.row == entry.col {
            true => self.fine_rounding(entry),
            false => self.fine_leeway(entry, tolerance),
        };
        let own = self.sums(|entry| (entry.row, passed_on(entry)));
        let least = |entry: Entry| match entry.row == entry.col {
            true => -own[entry.row].min(WORST_ROW).max(tolerance).max(SINGLE),
            false => -self.fine_leeway(entry, tolerance),
        };
        let entry = self.entries().find(|&entry| entry.value < least(entry))?;
        let name = match entry.row == entry.col {
            true => format!("the diagonal entry of node {:?}", self.network.graph().name(entry.row)),
            false => format!("entry {}", self.name(entry)),
        };
        let remark = if entry.row == entry.col && -entry.value <= own[entry.row] {
            "; if rounding did that, save more digits"
        } else {
            ""
        };
        Some(format!("{name} is {:?}, and fmmc allows no negative entry{remark}", entry.value))
    }

    /// Drops what is off the graph, balances each pair by the least change, and rebuilds the diagonal.
    pub(crate) fn nearest(&self, problem: Problem) -> Repaired {
        let graph = self.network.graph();
        let balance = |(&[forth, back], (u, v)): (&[f64; 2], (usize, usize))| {
            forth + (back - forth) * (graph.mass(u) / (graph.mass(u) + graph.mass(v)))
        };
        let mut weights =
            Weights::new(&self.network, self.flows.iter().zip(graph.edges()).map(balance).collect());
        if problem == Problem::Fmmc {
            weights.make_stochastic();
        }
        let repair = self.distance(&weights);
        weights.rounding = self.weight_rounding();
        weights.notes.clone_from(&self.notes);
        if repair > NOTEWORTHY {
            let note = format!(
                "W was rebuilt as the nearest feasible matrix, which moved no entry by more than {repair:.1e}"
            );
            weights.notes.push(format!("{}{note}", self.place));
        }
        Repaired { weights, repair }
    }

    fn distance(&self, weights: &Weights) -> f64 {
        let graph = self.network.graph();
        let own = graph.self_weights(&weights.values);
        let moved = |entry: Entry| match graph.find_edge(entry.row, entry.col) {
            Some(edge) => entry.value - weights.values[edge] / graph.mass(entry.row),
            None => entry.value - if entry.row == entry.col { own[entry.row] } else { 0.0 },
        };
        largest(self.entries().map(moved))
    }

    /// How far printing, or a cast to single precision, may have moved each weight.
    fn weight_rounding(&self) -> Vec<f64> {
        let graph = self.network.graph();
        let cast = if self.single { 0.5 * SINGLE } else { 0.0 };
        let moved = |entry: Entry| graph.mass(entry.row) * self.rounding(entry).max(cast * entry.value.abs());
        (0..self.flows.len()).map(|edge| self.pair(edge).map(moved).into_iter().fold(0.0, f64::max)).collect()
    }
}

/// How far an entry may be moved: by the tolerance, by single precision, or within its printed digits.
fn leeway(entry: Entry, tolerance: f64, rounding: f64) -> f64 {
    tolerance.max(SINGLE * entry.value.abs().max(1.0)).max(rounding * (1.0 + 1e-9))
}
