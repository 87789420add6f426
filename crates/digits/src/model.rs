//! A reduced problem, to be solved with any weights held.

use fdc_graph::Network;
use fdc_graph::symmetry::{Orbits, Subspace};
use fdc_problem::{Block, Load, Reduced, Statement};
use num_traits::Signed;

use crate::Rational;
use crate::limits::Limits;

/// The problem. Its pins are given to each solve, as held weights.
pub struct Model {
    /// Its blocks, its floors and the upper limits of its loads.
    pub reduced: Reduced<Rational>,
    /// What else it has, if it is more than FDLA or FMMC.
    pub(crate) limits: Option<Limits>,
}

/// The part of a node's load that the held weights make up, after each has gone through `measure`.
pub(crate) fn held_load(
    load: &Load<Rational>,
    held: &[Option<Rational>],
    measure: fn(&Rational) -> Rational,
) -> Rational {
    load.edges.iter().filter_map(|(orbit, count)| Some(measure(held[*orbit].as_ref()?) * count)).sum()
}

/// What the held weights leave under a node's limit, if it has one.
pub(crate) fn room(load: &Load<Rational>, held: &[Option<Rational>]) -> Option<Rational> {
    Some(load.limit.as_ref()? - held_load(load, held, Rational::clone))
}

impl Model {
    /// The model of FDLA or FMMC.
    pub fn new(reduced: Reduced<Rational>) -> Self {
        Self { reduced, limits: None }
    }

    /// The model of any statement that is constant on the orbits. Its masses are in the statement's unit, so that s is
    /// the score.
    pub fn of(
        network: &Network,
        orbits: &Orbits,
        subspaces: &[Subspace],
        statement: &Statement<Rational>,
    ) -> Self {
        let mut reduced = Reduced::of(network, orbits, subspaces, statement);
        let of_blocks = reduced.blocks.iter_mut().flat_map(|block| &mut block.masses);
        of_blocks
            .chain(reduced.loads.iter_mut().map(|load| &mut load.mass))
            .for_each(|mass| *mass *= statement.unit());
        Self { limits: statement.has_limits().then(|| Limits::of(&reduced, orbits, statement)), reduced }
    }

    /// Whether the problem has any weights that keep the held ones.
    pub fn allows(&self, held: &[Option<Rational>]) -> bool {
        let Reduced { floors, loads, .. } = &self.reduced;
        let mut floored =
            held.iter().zip(floors).filter_map(|(held, floor)| held.as_ref().zip(floor.as_ref()));
        floored.all(|(held, floor)| held >= floor)
            && !loads.iter().filter_map(|load| room(load, held)).any(|room| room.is_negative())
    }

    /// The estimated time of a solve, in seconds of one AMD Zen 3 core.
    pub fn seconds(&self, held: &[Option<Rational>], digits: u32) -> f64 {
        let free = held.iter().filter(|weight| weight.is_none()).count() as f64;
        let block = |block: &Block<Rational>| {
            let (size, terms) = (block.masses.len() as f64, block.terms.len() as f64);
            let terms = size + terms * free / held.len().max(1) as f64;
            2.0 * (6.0 * size.powi(3) + 200.0 * size * size + 6.0 * terms * terms)
        };
        let products =
            self.reduced.blocks.iter().map(block).sum::<f64>() + free.powi(3) / 6.0 + 4.0 * free * free;
        let words = f64::from(digits + 20) / 9.6;
        (12.0 + 0.85 * f64::from(digits)) * products * (60.0 + words * words) * 1e-9
    }
}
