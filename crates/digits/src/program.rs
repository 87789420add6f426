//! Builds the semidefinite program: minimise s, the last variable, subject to
//!
//! ```text
//! sM ± (L(w) − M + mmᵀ/Σm) ⪰ 0      on each block: + on the slow side, − on the fast
//! cM − L(w) ⪰ 0                     on each block, for a least eigenvalue
//! Σ coefficient·w ≤ capacity        for each row
//! ```
//!
//! Every constraint is multiplied by a common denominator, so that all factors are whole.

use fdc_problem::{Block, FastSide, Load, Reduced};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::cone::{Cone, Dyad};
use crate::fixed::{Fixed, Real};
use crate::fraction::magnitude;
use crate::limits::{Kind, Row};
use crate::matrix::Matrix;
use crate::model::{held_load, room};
use crate::{Model, Rational};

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
    /// A value for each variable, at which each cone is definite once its ease is added to its diagonal.
    pub(crate) start: Vec<Rational>,
    pub(crate) eases: Vec<Real>,
    /// Each block has this many cones in turn: its slow side, and then its fast ones. Those of the rows follow.
    pub(crate) sides: usize,
    pub(crate) cones: Vec<Cone>,
    /// What each row limits, with its cone. A row has none if all of its weights are held.
    pub(crate) rows: Vec<(Kind, usize)>,
}

impl Program {
    /// The arithmetic has twice the digits that the gap is to reach. Unless it has limits, the model must allow `held`.
    /// A least eigenvalue is raised by the margin.
    pub(crate) fn new(model: &Model, held: &[Option<Rational>], digits: u32, margin: &Rational) -> Self {
        let (reduced, rows, mut start) = (&model.reduced, model.rows(), Vec::new());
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
        start.push(inner_slem(reduced, held));

        let masses = || reduced.loads.iter().map(|load| &load.mass);
        let coefficients = || rows.iter().flat_map(|row| &row.entries).map(|entry| &entry.1);
        let scale =
            masses().chain(coefficients()).fold(BigInt::one(), |scale, number| scale.lcm(number.denom()));
        let costs = rows
            .iter()
            .filter(|row| row.kind == Kind::Budget)
            .flat_map(|row| &row.entries)
            .map(|entry| &entry.1);
        let sizes: Vec<_> = start.iter().chain(masses()).chain(costs).map(magnitude).collect();
        let spread = sizes.iter().max().unwrap_or(&0) - sizes.iter().min().unwrap_or(&0);
        let edges = reduced.sizes.iter().sum::<Rational>() + BigInt::one();
        let range = spread as u32 + edges.to_integer().to_string().len() as u32;
        let fixed = Fixed { bits: u64::from(digits + 2 * range) * 20 / 3 + 2 * scale.bits() + 32 };
        let fast_sides =
            model.limits.as_ref().map_or(vec![FastSide::Slem], |limits| limits.fast_sides.clone());
        let (eases, cones, kinds) = Default::default();
        let mut program = Self {
            fixed,
            scale,
            range,
            weights,
            start,
            eases,
            sides: 1 + fast_sides.len(),
            cones,
            rows: kinds,
        };
        for block in &reduced.blocks {
            program.add_side(block, 1, None);
            for side in &fast_sides {
                let ceiling = if let FastSide::Floor(least) = side {
                    Some(Rational::one() - least - margin)
                } else {
                    None
                };
                program.add_side(block, -1, ceiling);
            }
        }
        rows.iter().for_each(|row| program.add_row(row));
        program
    }

    /// The variable s.
    pub(crate) fn slem(&self) -> usize {
        self.start.len() - 1
    }

    /// The cone of a row.
    pub(crate) fn cone_of(&self, kind: Kind) -> Option<usize> {
        self.rows.iter().find(|row| row.0 == kind).map(|row| row.1)
    }

    /// A side that has a ceiling c does not depend on s, so it is eased by what the starting s would give it.
    fn add_side(&mut self, block: &Block<Rational>, sign: i8, ceiling: Option<Rational>) {
        let masses: Vec<_> = block.masses.iter().map(|mass| (mass * &self.scale).to_integer()).collect();
        let total: BigInt = masses.iter().sum();
        let mut constant = Matrix::from_fn(masses.len(), self.fixed, |i, j| {
            let mass = &masses[i] * self.fixed.one();
            let average = if block.is_quotient { &mass * &masses[j] / &total } else { BigInt::ZERO };
            match &ceiling {
                Some(ceiling) => self.fixed.real(ceiling) * &masses[i] * u8::from(i == j),
                None => (average - mass * u8::from(i == j)) * sign,
            }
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
        let heaviest = masses.iter().max().filter(|_| ceiling.is_some());
        self.eases.push(heaviest.map_or(Real::ZERO, |mass| self.fixed.real(&self.start[self.slem()]) * mass));
        let cells = masses.into_iter().enumerate().filter(|_| ceiling.is_none());
        terms.extend(cells.map(|(cell, mass)| Dyad::at(cell, self.slem(), mass)));
        self.cones.push(Cone { constant, terms });
    }

    /// A row that the start does not keep is eased, until its slack is the size of its terms.
    fn add_row(&mut self, row: &Row) {
        let (mut constant, mut taken, mut size, mut terms) =
            (row.capacity.clone(), Rational::zero(), Rational::zero(), Vec::new());
        for (orbit, coefficient) in &row.entries {
            match self.weights[*orbit] {
                Weight::Held(ref weight) => constant -= coefficient * weight,
                Weight::Variable(variable) => {
                    let term = coefficient * &self.start[variable];
                    (size, taken) = (size + term.abs(), taken + term);
                    terms.push(Dyad::at(0, variable, -(coefficient * &self.scale).to_integer()));
                }
            }
        }
        if !terms.is_empty() {
            let slack = &constant - taken;
            let ease = if &slack * BigInt::from(8) >= size { Rational::zero() } else { size - slack };
            self.rows.push((row.kind, self.cones.len()));
            self.eases.push(self.fixed.real(&ease) * &self.scale);
            let constant = Matrix::from_fn(1, self.fixed, |_, _| self.fixed.real(&constant) * &self.scale);
            self.cones.push(Cone { constant, terms });
        }
    }
}

/// Halved Metropolis weights. Under FMMC alone, they share out only the room that is left, and so need no ease.
fn inner_weights(model: &Model, held: &[Option<Rational>]) -> Vec<Rational> {
    let mut weights = vec![None; held.len()];
    for load in &model.reduced.loads {
        let degree: Rational = load.edges.iter().map(|(_, count)| count).sum();
        let share = room(load, held).filter(|_| model.limits.is_none()).unwrap_or_else(|| load.mass.clone())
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
