//! Builds the semidefinite program: minimise s, the last variable, subject to
//!
//! ```text
//! sM ± (L(w) − M + mmᵀ/Σm) ⪰ 0      on each subspace: + on the slow side, − on the fast
//! w ≥ 0, and Σ w ≤ m at each node   for FMMC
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
    /// Each load's cone, unless all of its edges are held.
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

        let masses = || model.representatives().map(|load| &model.masses[load.node]);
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
        model.loads.iter().for_each(|load| program.add_load(load, &model.room(load, held)));
        if !model.loads.is_empty() {
            for variable in 0..program.slem() {
                program.add_row(&Rational::zero(), vec![Dyad::at(0, variable, program.scale.clone())]);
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

/// Halved Metropolis weights. For FMMC they share out only the room that is left.
fn inner_weights(model: &Model, held: &[Option<Rational>]) -> Vec<Rational> {
    let mut weights = vec![None; held.len()];
    for load in model.representatives() {
        let room =
            if model.loads.is_empty() { model.masses[load.node].clone() } else { model.room(&load, held) };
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
    let share = |load: Load| {
        let weights = load.edges.iter().filter_map(|&orbit| held[orbit].as_ref());
        weights.map(Signed::abs).sum::<Rational>() / &model.masses[load.node]
    };
    (model.representatives().map(share).max().unwrap_or_default() + BigInt::one()) * BigInt::from(2)
}
