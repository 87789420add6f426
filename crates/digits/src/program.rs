//! Builds the semidefinite program: minimise s, the last variable, subject to
//!
//! ```text
//! sM ± (L(w) − M + mmᵀ/Σm) ⪰ 0      on each block: + on the slow side, − on the fast
//! w ≥ floor, and Σ w ≤ limit        where an edge has a floor, and a node a limit
//! ```
//!
//! Every constraint is multiplied by the masses' common denominator, so that all factors are whole.

use fdc_problem::{Block, Load, Reduced};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::Rational;
use crate::cone::{Cone, Dyad};
use crate::fixed::Fixed;
use crate::fraction::magnitude;
use crate::matrix::Matrix;
use crate::model::{held_load, room};

/// An edge orbit's weight.
pub(crate) enum Weight {
    Held(Rational),
    Variable(usize),
}

impl Weight {
    pub(crate) fn variable(&self) -> Option<usize> {
        if let Self::Variable(variable) = self { Some(*variable) } else { None }
    }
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
    /// Block i has the cones 2i and 2i + 1. The linear constraints follow.
    pub(crate) cones: Vec<Cone>,
    /// The cone of each load that has a limit, unless all of its edges are held.
    pub(crate) load_cones: Vec<Option<usize>>,
    /// The cone of each orbit, if it has a floor and is not held.
    pub(crate) floor_cones: Vec<Option<usize>>,
}

impl Program {
    /// The arithmetic has twice the digits that the gap is to reach. The model must allow `held`.
    pub(crate) fn new(model: &Reduced<Rational>, held: &[Option<Rational>], digits: u32) -> Self {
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

        let masses = || model.loads.iter().map(|load| &load.mass);
        let scale = masses().fold(BigInt::one(), |scale, mass| scale.lcm(mass.denom()));
        let sizes = || start.iter().chain(masses()).map(magnitude);
        let spread = sizes().max().unwrap_or(0) - sizes().min().unwrap_or(0);
        let edges = model.sizes.iter().sum::<Rational>() + BigInt::one();
        let range = spread as u32 + edges.to_integer().to_string().len() as u32;
        let fixed = Fixed { bits: u64::from(digits + 2 * range) * 20 / 3 + 2 * scale.bits() + 32 };
        let (cones, load_cones, floor_cones) = (Vec::new(), Vec::new(), vec![None; weights.len()]);
        let mut program = Self { fixed, scale, range, weights, start, cones, load_cones, floor_cones };
        program.cones = model.sides().map(|(block, sign)| program.side(block, sign)).collect();
        for (load, room) in model.loads.iter().filter_map(|load| Some((load, room(load, held)?))) {
            program.add_load(load, &room);
        }
        for (orbit, floor) in model.floors.iter().enumerate() {
            if let (&Weight::Variable(variable), Some(floor)) = (&program.weights[orbit], floor) {
                program.floor_cones[orbit] = Some(program.cones.len());
                program.add_row(&-floor, vec![Dyad::at(0, variable, program.scale.clone())]);
            }
        }
        program
    }

    /// The variable s.
    pub(crate) fn slem(&self) -> usize {
        self.start.len() - 1
    }

    fn side(&self, block: &Block<Rational>, sign: i8) -> Cone {
        let masses: Vec<_> = block.masses.iter().map(|mass| (mass * &self.scale).to_integer()).collect();
        let total: BigInt = masses.iter().sum();
        let mut constant = Matrix::from_fn(masses.len(), self.fixed, |i, j| {
            let mass = &masses[i] * self.fixed.one();
            let average = if block.is_quotient { &mass * &masses[j] / &total } else { BigInt::ZERO };
            (average - mass * u8::from(i == j)) * sign
        });
        let mut terms = Vec::new();
        for coupling in &block.terms {
            let factor = &self.scale * coupling.factor.to_integer() * sign;
            let term = Dyad { variable: 0, cells: coupling.cells, sign: coupling.sign, factor };
            match &self.weights[coupling.orbit] {
                Weight::Held(weight) => term.add_to(&mut constant, &self.fixed.real(weight)),
                &Weight::Variable(variable) => terms.push(Dyad { variable, ..term }),
            }
        }
        terms.extend(masses.into_iter().enumerate().map(|(cell, mass)| Dyad::at(cell, self.slem(), mass)));
        Cone { constant, terms }
    }

    fn add_load(&mut self, load: &Load<Rational>, room: &Rational) {
        let terms = load.edges.iter().filter_map(|(orbit, count)| match self.weights[*orbit] {
            Weight::Held(_) => None,
            Weight::Variable(variable) => Some(Dyad::at(0, variable, -(&self.scale * count.to_integer()))),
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
fn inner_weights(model: &Reduced<Rational>, held: &[Option<Rational>]) -> Vec<Rational> {
    let mut weights = vec![None; held.len()];
    for load in &model.loads {
        let degree: Rational = load.edges.iter().map(|(_, count)| count).sum();
        let share = room(load, held).unwrap_or_else(|| load.mass.clone())
            / (degree + BigInt::one())
            / BigInt::from(2);
        for &(orbit, _) in &load.edges {
            if weights[orbit].as_ref().is_none_or(|least| share < *least) {
                weights[orbit] = Some(share.clone());
            }
        }
    }
    weights.into_iter().flatten().collect()
}

/// Above the SLEM of those weights with the held ones, by Gershgorin's theorem.
fn inner_slem(model: &Reduced<Rational>, held: &[Option<Rational>]) -> Rational {
    let share = |load: &Load<Rational>| held_load(load, held, Signed::abs) / &load.mass;
    (model.loads.iter().map(share).max().unwrap_or_default() + BigInt::one()) * BigInt::from(2)
}
