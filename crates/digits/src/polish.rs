//! Newton's method on the conditions of optimality, which doubles the digits of an answer at each step.
//!
//! With each X = VVᵀ at its final rank, the conditions are Z(y)V = 0 and A(VVᵀ) = c. Their solutions are not isolated,
//! so the steps are damped as Levenberg and Marquardt's are. The result is the optimum if the ranks of X and Z add up.

use num_traits::{Signed, Zero};

use crate::fixed::Real;
use crate::matrix::Matrix;
use crate::program::{Program, Weight};
use crate::{Answer, GoesOn, Model, Rational, unit};

/// The variables, and then the entries of each vector.
struct Point {
    program: Program,
    values: Vec<Real>,
    /// The cone of each vector, and the place of its first entry.
    vectors: Vec<(usize, usize)>,
}

impl Model {
    /// The optimum and then the weights, to so many digits, unless the steps do not converge. It starts from `weights`,
    /// which are as good as the answer's, and keeps those of the `frozen` orbits.
    pub fn polish(
        &self,
        answer: &Answer,
        weights: &[Rational],
        frozen: &[usize],
        digits: u32,
        goes_on: GoesOn,
    ) -> Option<Vec<Rational>> {
        let mut point = self.start(answer, weights, digits);
        let frozen: Vec<_> =
            frozen.iter().filter_map(|&orbit| point.program.weights[orbit].variable()).collect();
        let (fixed, mut before) = (point.program.fixed, u64::MAX);
        let enough = fixed.real(&unit(digits + 3 * point.program.range)).bits();
        loop {
            let (residual, jacobian) = point.linearise();
            let size = residual.iter().map(Signed::abs).max()?;
            if size.bits() <= enough {
                let weight = |(weight, given): (&Weight, &Rational)| {
                    weight.variable().map_or(given.clone(), |k| fixed.rational(&point.values[k]))
                };
                let slem = fixed.rational(&point.values[point.program.slem()]);
                return Some(
                    [slem].into_iter().chain(point.program.weights.iter().zip(weights).map(weight)).collect(),
                );
            }
            // A step that gains only a few digits shows that the point is singular.
            before = Some(size.bits()).filter(|bits| bits + 16 < before && goes_on())?;
            // With less damping, rounding would move the point along the solutions by more than a step can repair.
            point.step(&residual, jacobian, &size.max(fixed.one() >> (fixed.bits / 2)), &frozen)?;
        }
    }

    fn start(&self, answer: &Answer, weights: &[Rational], digits: u32) -> Point {
        let (old, last) = (&answer.last.program, &answer.last);
        let held = old
            .weights
            .iter()
            .zip(weights)
            .map(|(weight, value)| weight.variable().is_none().then(|| value.clone()));
        // A program has twice the digits that it is asked for.
        let program =
            Program::new(self, &Vec::from_iter(held), digits * 3 / 5 + 2 * old.range, &Rational::zero());
        let free = old.weights.iter().zip(weights).filter(|(weight, _)| weight.variable().is_some());
        let mut values: Vec<_> = free.map(|(_, value)| program.fixed.real(value)).collect();
        let widen = |value: &Real| (value << program.fixed.bits) >> old.fixed.bits;
        values.push(widen(&last.y[old.slem()]));
        let (mut vectors, negligible) = (Vec::new(), old.fixed.real(&answer.noise().pow(2)) / &old.scale);
        for (cone, x) in last.x.iter().enumerate() {
            for (_, column) in x.clone().take_columns(&negligible) {
                vectors.push((cone, values.len()));
                values.extend(column.iter().map(widen));
            }
        }
        Point { program, values, vectors }
    }
}

impl Point {
    /// The conditions, with those of the variables halved, and their derivative, which that makes symmetric.
    fn linearise(&self) -> (Vec<Real>, Matrix) {
        let (fixed, size) = (self.program.fixed, self.values.len());
        let (mut residual, mut jacobian) = (vec![Real::ZERO; size], Matrix::zero(size, fixed));
        residual[self.program.slem()] = -fixed.one() / 2;
        for &(cone, start) in &self.vectors {
            let (cone, vector) = (&self.program.cones[cone], &self.values[start..]);
            for (i, row) in cone.slack(&self.values).rows.iter().enumerate() {
                residual[start + i] = fixed.dot(row, vector);
                jacobian.rows[start + i][start..start + row.len()].clone_from_slice(row);
            }
            for term in &cone.terms {
                let along = &vector[term.cells[0]] + &vector[term.cells[1]] * term.sign;
                residual[term.variable] += fixed.mul(&along, &along) * &term.factor / 2;
                for (cell, sign) in term.cells.into_iter().zip([1, term.sign]) {
                    jacobian.rows[term.variable][start + cell] += &along * &term.factor * sign;
                    jacobian.rows[start + cell][term.variable] += &along * &term.factor * sign;
                }
            }
        }
        (residual, jacobian)
    }

    /// Solves (JᵀJ + damping·I)·step = JᵀF.
    fn step(
        &mut self,
        residual: &[Real],
        mut transpose: Matrix,
        damping: &Real,
        frozen: &[usize],
    ) -> Option<()> {
        let fixed = self.program.fixed;
        frozen.iter().for_each(|&variable| transpose.rows[variable].iter_mut().for_each(Real::set_zero));
        let rows = &transpose.rows;
        let normal = transpose.like(|i, j| {
            if j > i { Real::ZERO } else { fixed.dot(&rows[i], &rows[j]) + damping * u8::from(i == j) }
        });
        let step = normal.cholesky()?.solve(&Vec::from_iter(rows.iter().map(|row| fixed.dot(row, residual))));
        self.values.iter_mut().zip(step).for_each(|(value, step)| *value -= step);
        Some(())
    }
}
