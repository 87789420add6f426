//! The weights under test, in exact numbers. Doubles have already found them feasible, or nearly so.
//!
//! Printed digits and single precision excuse nothing here: an entry of W may move by the tolerance alone.

use fdc_digits::{Rational, meant_by, unit};
use fdc_formats::weights::Assignment;
use num_traits::{One, Signed, Zero};

use super::Task;
use super::numbers;
use crate::exact::{float, meant, parse};
use crate::formula::digits as closed_form;
use crate::given::Given;
use crate::{Candidate, Error, ErrorKind, Method, Network, Problem, Result};

/// A feasible W, and the largest change to an entry that it took.
pub(super) struct Tested {
    pub(super) weights: Vec<Rational>,
    pub(super) repair: Rational,
}

/// An entry of W, as it was given.
struct Entry {
    row: usize,
    col: usize,
    value: Rational,
}

impl Tested {
    pub(super) fn new(task: &Task, candidate: &Candidate, given: &Given, digits: u32) -> Result<Self> {
        let (network, masses) = (task.network, &task.masses[..]);
        let entries = match &given.read {
            Some(read) => entries_in(read, given, masses)?,
            None => entries_of(network, masses, &weights_of(task, candidate, digits)?),
        };
        let mut weights = balanced(network, masses, &entries);
        if task.problem == Problem::Fmmc {
            make_stochastic(network, masses, &mut weights);
        }
        let own = self_weights(network, masses, &weights);
        let change = |&Entry { row, col, ref value }: &Entry| match network.graph().find_edge(row, col) {
            Some(edge) => (value - &weights[edge] / &masses[row]).abs(),
            None if row == col => (value - &own[row]).abs(),
            None => value.abs(),
        };
        let worst = entries.iter().map(|entry| (change(entry), entry)).max_by(|a, b| a.0.cmp(&b.0));
        match worst {
            Some((repair, entry)) if repair > unit(digits) => {
                let (entry, by) = (network.describe_pair(entry.row, entry.col), float(&repair));
                let cause =
                    format!("taken as exact, entry {entry} is {by:.1e} from that of the nearest feasible W");
                Err(Error::new(ErrorKind::Infeasible, format!("{cause}; give fractions, or more digits")))
            }
            _ => Ok(Self { repair: worst.map(|worst| worst.0).unwrap_or_default(), weights }),
        }
    }
}

/// Of a candidate that is no file and no matrix.
fn weights_of(task: &Task, candidate: &Candidate, digits: u32) -> Result<Vec<Rational>> {
    match candidate {
        Candidate::ClosedForm => closed_form::weights(task, digits),
        Candidate::Method(Method::Metropolis) => Ok(numbers::metropolis(task.network, &task.masses)),
        Candidate::Method(Method::MaxDegree) => Ok(numbers::max_degree(task.network, &task.masses)),
        Candidate::Method(Method::BestConstant) => closed_form::best_constant(task, digits),
        Candidate::Exact(texts) => texts.iter().map(|text| parse(text)).collect(),
        _ => Ok(candidate.weights(task.network)?.values.into_iter().map(meant_by).collect()),
    }
}

fn entries_of(network: &Network, masses: &[Rational], weights: &[Rational]) -> Vec<Entry> {
    let pair = |((u, v), weight): ((usize, usize), &Rational)| {
        [(u, v), (v, u)].map(|(row, col)| Entry { row, col, value: weight / &masses[row] })
    };
    let own = self_weights(network, masses, weights).into_iter().enumerate();
    let diagonal = own.map(|(node, value)| Entry { row: node, col: node, value });
    network.edges().zip(weights).flat_map(pair).chain(diagonal).collect()
}

/// A list of weights stands for both entries of each edge, and may leave the diagonal to follow.
fn entries_in(read: &Assignment, given: &Given, masses: &[Rational]) -> Result<Vec<Entry>> {
    let number = |row, col, value| meant(value, read.written(row, col));
    let mut entries = Vec::new();
    for ((u, v), sides) in given.network.edges().zip(&read.sides) {
        for (row, col, own, other) in [(u, v, sides[0], sides[1]), (v, u, sides[1], sides[0])] {
            let value = match (own, other) {
                (Some(own), _) => number(row, col, own)?,
                (None, Some(other)) if !given.printed_entries => number(col, row, other)?,
                (None, _) => Rational::zero(),
            };
            entries.push(Entry {
                row,
                col,
                value: if given.printed_entries { value } else { value / &masses[row] },
            });
        }
    }
    let mut rest = vec![Rational::one(); masses.len()];
    entries.iter().for_each(|entry| rest[entry.row] -= &entry.value);
    for (node, (own, rest)) in read.diagonal.iter().zip(rest).enumerate() {
        entries.push(Entry {
            row: node,
            col: node,
            value: own.map_or(Ok(rest), |own| number(node, node, own))?,
        });
    }
    for stray in &read.strays {
        entries.push(Entry {
            row: stray.row,
            col: stray.col,
            value: number(stray.row, stray.col, stray.value)?,
        });
    }
    Ok(entries)
}

/// The weights that change each edge's two entries alike. Those come first, in pairs.
fn balanced(network: &Network, masses: &[Rational], entries: &[Entry]) -> Vec<Rational> {
    let weight =
        |[a, b]: &[Entry; 2]| (&a.value + &b.value) / (masses[a.row].recip() + masses[b.row].recip());
    entries.as_chunks().0.iter().take(network.edge_count()).map(weight).collect()
}

fn self_weights(network: &Network, masses: &[Rational], weights: &[Rational]) -> Vec<Rational> {
    let load = |node| network.graph().incident(node).map(|(_, edge)| &weights[edge]).sum::<Rational>();
    masses.iter().enumerate().map(|(node, mass)| Rational::one() - load(node) / mass).collect()
}

/// Raises negative weights to zero, and scales down those at a node that they overfill.
fn make_stochastic(network: &Network, masses: &[Rational], weights: &mut [Rational]) {
    weights.iter_mut().filter(|weight| weight.is_negative()).for_each(Rational::set_zero);
    let own = self_weights(network, masses, weights);
    for (weight, (u, v)) in weights.iter_mut().zip(network.edges()) {
        *weight /= Rational::one() - (&own[u]).min(&own[v]).min(&Rational::zero());
    }
}
