//! Builds the semidefinite program: minimise s, the last variable, subject to
//!
//! ```text
//! sM ± (L(w) − M + mmᵀ/Σm) ⪰ 0      on each subspace: + on the slow side, − on the fast
//! w ≥ floor, and Σ w ≤ limit        where an edge has a floor, and a node a limit
//! ```
//!
//! Every constraint is multiplied by the masses' common denominator, so that all factors are whole.

use fdc_graph::symmetry::Subspace;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::cone::{Cone, Dyad};
use crate::fixed::Fixed;
use crate::fraction::magnitude;
use crate::matrix::Matrix;
use crate::model::Load;
use crate::{Model, Rational};

/// An edge orbit's weight.
pub(crate) enum Weight {
    Held(Rational),
    Variable(usize),
}

pub(crate) struct Program {
    pub(crate) fixed: Fixed,
    /// The common denominator.
    pub(crate) scale: BigInt,
    /// How many powers of ten lie between the problem's largest figures and its smallest.
    pub(crate) range: u32,
    pub(crate) weights: Vec<Weight>,
    /// A strictly feasible value for each variable.
    pub(crate) start: Vec<Rational>,
    /// Subspace i has the cones 2i and 2i + 1. The linear constraints follow.
    pub(crate) cones: Vec<Cone>,
    /// The cone of each load that has a limit, unless all of its edges are held.
    pub(crate) load_cones: Vec<Option<usize>>,
}

impl Program {
    /// The arithmetic has twice the digits that the gap is to reach. The model must allow `held`.
    pub(crate) fn new(model: &Model, held: &[Option<Rational>], digits: u32) -> Self {
        let mut start = Vec::new();
        let weights: Vec<_> = (held.iter().zip(inner_weights(model, held)))
            .map(|(held, inner)| match held {
                Some(weight) => Weight::Held(weight.clone()),
                // At a full node there is no interior.
                None if inner.is_zero() => Weight::Held(inner),
                None => {
                    start.push(inner);
                    Weight::Variable(start.len() - 1)
                }
            })
            .collect();
        start.push(inner_slem(model, held));

        let masses = || model.loads.iter().map(|load| load.mass);
        let scale = masses().fold(BigInt::one(), |scale, mass| scale.lcm(mass.denom()));
        let sizes = || start.iter().chain(masses()).map(magnitude);
        let spread = sizes().max().unwrap_or(0) - sizes().min().unwrap_or(0);
        let range = spread as u32 + (model.network.edge_count() + 1).ilog10() + 1;
        let fixed = Fixed { bits: u64::from(digits + 2 * range) * 20 / 3 + 2 * scale.bits() + 32 };
        let mut program =
            Self { fixed, scale, range, weights, start, cones: Vec::new(), load_cones: Vec::new() };
        for space in &model.subspaces {
            program.cones.extend([1, -1].map(|sign| program.side(model, space, sign)));
        }
        for (load, room) in model.loads.iter().filter_map(|load| Some((load, load.room(held)?))) {
            program.add_load(load, &room);
        }
        for (orbit, floor) in model.floors.iter().enumerate() {
            if let (&Weight::Variable(variable), &Some(floor)) = (&program.weights[orbit], floor) {
                program.add_row(&-floor, vec![Dyad::at(0, variable, program.scale.clone())]);
            }
        }
        program
    }

    /// The variable s.
    pub(crate) fn slem(&self) -> usize {
        self.start.len() - 1
    }

    fn side(&self, model: &Model, space: &Subspace, sign: i8) -> Cone {
        let mut masses = vec![BigInt::ZERO; space.counts.len()];
        for member in &space.members {
            let mass = &model.masses[member.node];
            masses[member.cell] += mass.numer() * (&self.scale / mass.denom());
        }
        let total: BigInt = masses.iter().sum();
        let mut constant = Matrix::from_fn(masses.len(), self.fixed, |i, j| {
            let mass = &masses[i] * self.fixed.one();
            let average = if space.is_quotient { &mass * &masses[j] / &total } else { BigInt::ZERO };
            (average - mass * u8::from(i == j)) * sign
        });
        let mut terms = Vec::new();
        for coupling in &space.couplings {
            let factor = &self.scale * coupling.count * sign;
            let term = Dyad { variable: 0, cells: coupling.cells, sign: coupling.sign, factor };
            match &self.weights[coupling.orbit] {
                Weight::Held(weight) => term.add_to(&mut constant, &self.fixed.real(weight)),
                &Weight::Variable(variable) => terms.push(Dyad { variable, ..term }),
            }
        }
        terms.extend(masses.into_iter().enumerate().map(|(cell, mass)| Dyad::at(cell, self.slem(), mass)));
        Cone { constant, terms }
    }

    fn add_load(&mut self, load: &Load, room: &Rational) {
        let mut orbits = load.edges.clone();
        orbits.sort_unstable();
        let terms = orbits.chunk_by(PartialEq::eq).filter_map(|same| match self.weights[same[0]] {
            Weight::Held(_) => None,
            Weight::Variable(variable) => Some(Dyad::at(0, variable, -(&self.scale * same.len()))),
        });
        let terms: Vec<_> = terms.collect();
        self.load_cones.push((!terms.is_empty()).then_some(self.cones.len()));
        if !terms.is_empty() {
            self.add_row(room, terms);
        }
    }

    fn add_row(&mut self, constant: &Rational, terms: Vec<Dyad>) {
        let constant = Matrix::from_fn(1, self.fixed, |_, _| self.fixed.real(constant) * &self.scale);
        self.cones.push(Cone { constant, terms });
    }
}

/// Halved Metropolis weights. Where a load has a limit, they share out only the room that is left.
fn inner_weights(model: &Model, held: &[Option<Rational>]) -> Vec<Rational> {
    let mut weights = vec![None; held.len()];
    for load in &model.loads {
        let room = load.room(held).unwrap_or_else(|| load.mass.clone());
        let share = room / BigInt::from(2 * (1 + load.edges.len()));
        for &orbit in &load.edges {
            if weights[orbit].as_ref().is_none_or(|least| share < *least) {
                weights[orbit] = Some(share.clone());
            }
        }
    }
    weights.into_iter().flatten().collect()
}

/// Above the SLEM of those weights with the held ones, by Gershgorin's theorem.
fn inner_slem(model: &Model, held: &[Option<Rational>]) -> Rational {
    let share = |load: &Load| {
        let weights = load.edges.iter().filter_map(|&orbit| held[orbit].as_ref());
        weights.map(Signed::abs).sum::<Rational>() / load.mass
    };
    (model.loads.iter().map(share).max().unwrap_or_default() + BigInt::one()) * BigInt::from(2)
}
