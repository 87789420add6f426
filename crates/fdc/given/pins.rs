//! Edges that are held at given weights.

use std::collections::HashMap;
use std::path::Path;

use fdc_formats::Mention;

use crate::given::{Given, read_assignment};
use crate::{Error, Network, Result, Symmetry, exact};

/// Edges held at given weights, while the others are optimised.
#[derive(Clone, Debug, Default)]
pub struct Pins {
    pub(crate) held: Vec<(usize, f64)>,
    /// By edge, all the digits of the weights that came as text.
    pub(crate) written: HashMap<usize, String>,
    pub(crate) notes: Vec<String>,
}

impl Pins {
    /// From places in the order of [`Network::edges`], each with its weight.
    pub fn new(held: impl IntoIterator<Item = (usize, f64)>) -> Self {
        Self { held: held.into_iter().collect(), ..Self::default() }
    }

    /// The same from decimals or fractions, which [`Options::digits`](crate::Options::digits) takes as exact.
    pub fn exact(held: impl IntoIterator<Item = (usize, String)>) -> Result<Self> {
        let mut pins = Self::default();
        for (edge, text) in held {
            pins.held.push((edge, exact::rounded(&text)?));
            pins.written.insert(edge, text);
        }
        Ok(pins)
    }

    /// From a `u v weight` list.
    pub fn read(path: impl AsRef<Path>, network: &Network) -> Result<Self> {
        let (read, place) = read_assignment(path.as_ref(), network)?;
        let given = Given::new(network, &read, &place).partial();
        let weights = given.weights()?;
        let named = (0..network.edge_count()).filter(|&edge| read.sides[edge] != [None; 2]);
        let mut pins = Self::new(named.map(|edge| (edge, weights.values[edge])));
        // With masses an entry of W is not a weight.
        if !given.printed_entries || network.graph().masses().is_none() {
            let text = |(u, v)| read.written(u, v).or(read.written(v, u)).map(String::from);
            pins.written =
                network.edges().enumerate().filter_map(|(edge, ends)| Some((edge, text(ends)?))).collect();
        }
        pins.notes = weights.notes;
        Ok(pins)
    }

    /// What was guessed when the file was read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// As [`spread`](Self::spread), for a solve: pins rule out a reduction.
    pub(crate) fn spread_for_solve(&self, network: &Network, symmetry: Symmetry) -> Result<Vec<f64>> {
        if symmetry == Symmetry::On {
            let error = Error::input("a solve with pinned edges cannot be reduced");
            return Err(error.advise("drop {}", [Mention::Choice("symmetry", "on")]));
        }
        self.spread(network)
    }

    /// A weight for every edge: the pinned one, or zero.
    pub(crate) fn spread(&self, network: &Network) -> Result<Vec<f64>> {
        let mut weights = vec![None; network.edge_count()];
        for &(edge, weight) in &self.held {
            let slot = weights
                .get_mut(edge)
                .ok_or_else(|| Error::input(format!("pinned edge {edge} does not exist")))?;
            let (u, v) = network.graph().edge(edge);
            let most = (network.graph().mass(u) * network.graph().mass(v)).sqrt();
            if slot.replace(weight).is_some() || !(-most..=most).contains(&weight) {
                let edge = network.describe_edge(edge);
                return Err(Error::input(format!(
                    "pin {edge} once, at a weight from −{most} to {most}: no other weight can converge"
                )));
            }
        }
        Ok(weights.into_iter().map(|weight| weight.unwrap_or(0.0)).collect())
    }
}
