//! Edges that are held at given weights.

use std::collections::HashMap;
use std::fmt::Display;
use std::path::Path;

use fdc_problem::{Number, Statement};

use super::matrix::{Given, read_assignment};
use crate::scalar::{Scalar, parse};
use crate::{Error, Network, Problem, Result, Weights};

/// Edges held at given weights, while the others are optimised.
#[derive(Clone, Debug, Default)]
pub struct Pins {
    pub(crate) held: Vec<(usize, f64)>,
    /// All the digits of each weight that came as text, by edge.
    pub(crate) written: HashMap<usize, String>,
    pub(crate) notes: Vec<String>,
}

impl Pins {
    /// Takes places in the order of [`Network::edges`], each with its weight.
    pub fn new(held: impl IntoIterator<Item = (usize, f64)>) -> Self {
        Self { held: held.into_iter().collect(), ..Self::default() }
    }

    /// Takes the names of each edge's ends, in either order, with its weight.
    ///
    /// ```
    /// let path = fdc::Network::from_edges([("a", "b"), ("b", "c")])?;
    /// let pins = fdc::Pins::by_names([(("c", "b"), 0.25)], &path)?;
    /// let solution = fdc::solve(&path, &fdc::Options::builder().pins(pins).build()?)?;
    /// assert_eq!(solution.weights.values()[1], 0.25);
    /// # Ok::<(), fdc::Error>(())
    /// ```
    pub fn by_names<N: Display>(
        held: impl IntoIterator<Item = ((N, N), f64)>,
        network: &Network,
    ) -> Result<Self> {
        let place = network.places();
        let pin = |((u, v), weight): ((N, N), f64)| {
            let (u, v) = (place(&u.to_string())?, place(&v.to_string())?);
            let absent =
                || Error::input(format!("{} is not an edge; drop its pin", network.describe_pair(u, v)));
            Ok((network.graph().find_edge(u, v).ok_or_else(absent)?, weight))
        };
        held.into_iter().map(pin).collect::<Result<Vec<_>>>().map(Self::new)
    }

    /// As [`new`](Self::new), from decimals or fractions, which [`Options::digits`](crate::Options::digits) takes as exact.
    pub fn exact(held: impl IntoIterator<Item = (usize, String)>) -> Result<Self> {
        let mut pins = Self::default();
        for (edge, text) in held {
            pins.held.push((edge, parse(&text)?.float()));
            pins.written.insert(edge, text);
        }
        Ok(pins)
    }

    /// Reads a `u v weight` list.
    pub fn read(path: impl AsRef<Path>, network: &Network) -> Result<Self> {
        let (read, place) = read_assignment(path.as_ref(), network, None)?;
        let mut given = Given::of_assignment(network, &network.statement(Problem::Fdla)?, &read, &place)?;
        given.missing = None;
        let (notes, weights) = (given.weights()?.notes, &given.balanced);
        let named = (0..network.edge_count()).filter(|&edge| read.sides[edge] != [None; 2]);
        let mut pins = Self { notes, ..Self::new(named.map(|edge| (edge, weights[edge]))) };
        // With masses an entry of W is not a weight, and a pair of entries may disagree.
        for &(edge, weight) in &pins.held {
            let (u, v) = network.graph().edge(edge);
            let text = read
                .written(u, v)
                .or(read.written(v, u))
                .filter(|_| read.sides[edge].contains(&Some(weight)));
            pins.written.extend(text.map(|text| (edge, text.into())));
        }
        Ok(pins)
    }

    /// What was guessed when the file was read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Narrows a statement to these pins, which may be moved by the rounding of their arithmetic and by no more.
    pub(crate) fn narrow<N: Scalar>(
        &self,
        network: &Network,
        statement: Statement<N>,
    ) -> Result<Statement<N>> {
        if self.held.is_empty() {
            return Ok(statement);
        }
        let allowed = Given::allowed(network, &statement.bare(), self.spread(network, statement.problem())?);
        let weights = allowed.map_err(|error| error.prefixed("with these pins, "))?;
        Ok(statement
            .pinning(network.graph(), self.held.iter().map(|&(edge, _)| (edge, weights[edge].clone()))))
    }

    /// Puts back the pins that the proof lowered in their last place, unless that lowers a self-weight to below zero.
    pub(crate) fn restore(&self, weights: &mut Weights) {
        if !weights.written.is_empty() || self.held.iter().all(|&(edge, pin)| weights.values[edge] == pin) {
            return;
        }
        let mut values = weights.values.clone();
        self.held.iter().for_each(|&(edge, pin)| values[edge] = pin.max(values[edge]));
        let [before, after] =
            [&weights.values, &values].map(|values| weights.network.graph().self_weights(values));
        if before.iter().zip(after).all(|(before, after)| after >= before.min(0.0)) {
            weights.values = values;
        }
    }

    /// A weight for every edge: the pinned one, or zero.
    fn spread<N: Scalar>(&self, network: &Network, problem: Problem) -> Result<Vec<N>> {
        let mut weights = vec![None; network.edge_count()];
        for &(edge, weight) in &self.held {
            let slot = weights
                .get_mut(edge)
                .ok_or_else(|| Error::input(format!("pinned edge {edge} does not exist")))?;
            let (u, v) = network.graph().edge(edge);
            let most = if problem.has_slem() {
                (network.graph().mass(u) * network.graph().mass(v)).sqrt()
            } else {
                1e50
            };
            if slot.is_some() || !(-most..=most).contains(&weight) {
                let edge = network.describe_edge(edge);
                return Err(Error::input(format!(
                    "pin {edge} once, at a weight from −{most} to {most}: no other weight can converge"
                )));
            }
            *slot = Some(N::meant(weight, self.written.get(&edge).map(String::as_str))?);
        }
        Ok(weights.into_iter().map(Option::unwrap_or_default).collect())
    }
}
