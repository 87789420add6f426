//! One side's vectors, and its share of a step of conjugate gradients.

use rayon::prelude::*;

use super::rows::{CHUNK, Quad, Rows, add_scaled, total, vectorised};
use crate::ldl::Symbolic;
use crate::pencil::Pencil;
use crate::program::Side;

/// A quantity along the search line, as `constant + t·linear + t²·square` less its constant.
#[derive(Clone, Copy, Default)]
pub(super) struct Change {
    pub(super) linear: f64,
    pub(super) square: f64,
}

impl Change {
    #[inline(always)]
    pub(super) fn at(self, step: f64) -> f64 {
        step * (self.linear + step * self.square)
    }

    #[inline(always)]
    pub(super) fn slope(self, step: f64) -> f64 {
        self.linear + 2.0 * step * self.square
    }
}

/// The gradient's inner products with the preconditioned gradient: this one, and the last.
#[derive(Clone, Copy, Default)]
pub(super) struct Products {
    pub(super) new: f64,
    pub(super) old: f64,
}

pub(super) struct Sides<'a> {
    pub(super) slow: Vectors<'a>,
    pub(super) fast: Vectors<'a>,
    pub(super) threaded: bool,
}

impl<'a> Sides<'a> {
    pub(super) fn of(&self, side: Side) -> &Vectors<'a> {
        if side == Side::Slow { &self.slow } else { &self.fast }
    }

    pub(super) fn each<T: Send>(&mut self, job: impl Fn(&mut Vectors<'a>) -> T + Sync) -> [T; 2] {
        let Self { slow, fast, threaded } = self;
        if *threaded { rayon::join(|| job(slow), || job(fast)).into() } else { [job(slow), job(fast)] }
    }
}

pub(super) struct Vectors<'a> {
    pencil: &'a Pencil,
    pub(super) side: Side,
    pub(super) x: Rows,
    /// The preconditioned gradient.
    descent: Rows,
    direction: Rows,
    /// The preconditioner: the factors of a Laplacian if there is a pattern for them, else an inverse diagonal.
    symbolic: Option<&'a Symbolic>,
    factor: Vec<f64>,
    /// Each variable's squared length changes so along the search line.
    pub(super) changes: Vec<Change>,
}

impl<'a> Vectors<'a> {
    pub(super) fn new(pencil: &'a Pencil, side: Side, symbolic: Option<&'a Symbolic>, x: Rows) -> Self {
        let [descent, direction] = [(); 2].map(|()| Rows::zeros(pencil.size(), x.width));
        let changes = vec![Change::default(); pencil.variables.len()];
        Self { pencil, side, x, descent, direction, symbolic, factor: Vec::new(), changes }
    }

    pub(super) fn replace(&mut self, x: Rows) {
        if x.width != self.x.width {
            [self.descent, self.direction] = [(); 2].map(|()| Rows::zeros(self.pencil.size(), x.width));
        }
        self.x = x;
    }

    /// Preconditions by L(weights) + shift·M, which must be definite, or by its diagonal.
    pub(super) fn precondition(&mut self, weights: &[f64], shift: f64) {
        let diagonal = || self.pencil.diagonal(weights, shift);
        self.symbolic = self.symbolic.filter(|symbolic| {
            symbolic.factorise(diagonal(), self.pencil.off_diagonal(weights), &mut self.factor).is_some()
        });
        if self.symbolic.is_none() {
            self.factor.clear();
            self.factor.extend(diagonal().map(f64::recip));
        }
    }

    /// Damps the rough part of x, by two solves with L(weights) where that is factorised, and gives x the norm 1.
    pub(super) fn smooth(&mut self, weights: &[f64]) {
        self.precondition(weights, 1e-12);
        self.centre();
        for symbolic in [self.symbolic; 2].into_iter().flatten() {
            let rows = self.x.quads.chunks_exact_mut(self.x.width).zip(&self.pencil.masses);
            rows.for_each(|(row, &mass)| row.iter_mut().for_each(|quad| *quad = *quad * mass));
            solve(symbolic, &self.factor, &mut self.x);
            self.centre();
        }
        let scale = self.norm().sqrt().recip();
        self.x.quads.iter_mut().for_each(|quad| *quad = *quad * scale);
    }

    pub(super) fn centre(&mut self) {
        centre(self.pencil, &mut self.x);
    }

    pub(super) fn norm(&self) -> f64 {
        self.x.norm(&self.pencil.masses)
    }

    /// Each variable's squared length.
    pub(super) fn lengths(&mut self) -> Vec<f64> {
        measure(self.pencil, &self.x, &self.x, &mut self.changes);
        self.changes.iter().map(|change| change.square).collect()
    }

    /// Moves by `step` along the direction.
    pub(super) fn advance(&mut self, step: f64) {
        self.x.add_scaled(step, &self.direction);
    }

    /// Preconditions the gradient (sign·L(weights) + shift·M)·x.
    pub(super) fn descend(&mut self, weights: &[f64], shift: f64) -> Products {
        let (pencil, sign, x, width) = (self.pencil, self.side.sign(), &self.x.quads, self.x.width);
        let scales = self.symbolic.is_none().then_some(&self.factor);
        let [new, old] = total(self.descent.chunks().map(|(first, descent)| {
            vectorised!(width, {
                let (mut new, mut old) = (Quad::default(), Quad::default());
                let (mut few, mut many) =
                    ([Quad::default(); 4], vec![Quad::default(); if width > 4 { width } else { 0 }]);
                let gradient = if width > 4 { &mut many[..width] } else { &mut few[..width] };
                for (row, descent) in (first..).zip(descent.chunks_exact_mut(width)) {
                    gradient.fill(Quad::default());
                    let mut diagonal = sign * shift * pencil.masses[row];
                    for incidence in pencil.incidences_of(row) {
                        let weight = weights[incidence.variable as usize];
                        diagonal += weight * f64::from(incidence.own);
                        add_scaled(
                            gradient,
                            weight * f64::from(incidence.cross),
                            &x[incidence.other as usize * width..][..width],
                        );
                    }
                    add_scaled(gradient, diagonal, &x[row * width..][..width]);
                    let scale = sign * scales.map_or(1.0, |scales| scales[row]);
                    for (descent, &gradient) in descent.iter_mut().zip(&*gradient) {
                        old += gradient * *descent;
                        *descent = gradient * scale;
                        new += gradient * *descent;
                    }
                }
                [sign * new.sum(), sign * old.sum()]
            })
        }));
        let new = self.symbolic.map_or(new, |symbolic| solve(symbolic, &self.factor, &mut self.descent));
        if self.side == Side::Slow {
            centre(pencil, &mut self.descent);
        }
        Products { new, old }
    }

    /// Turns the direction into `keep` times itself less the descent. Gives the change in Σ mass·‖x‖² along it.
    pub(super) fn turn(&mut self, keep: f64) -> Change {
        let (masses, x, descent, width) =
            (&self.pencil.masses, &self.x.quads, &self.descent.quads, self.x.width);
        let [linear, square] = total(self.direction.chunks().map(|(first, direction)| {
            vectorised!(width, {
                let (mut linear, mut square) = (Quad::default(), Quad::default());
                let given =
                    x[first * width..].chunks_exact(width).zip(descent[first * width..].chunks_exact(width));
                for ((direction, (x, descent)), &mass) in
                    direction.chunks_exact_mut(width).zip(given).zip(&masses[first..])
                {
                    for ((direction, &x), &descent) in direction.iter_mut().zip(x).zip(descent) {
                        *direction = *direction * keep - descent;
                        linear += *direction * mass * x;
                        square += *direction * mass * *direction;
                    }
                }
                [2.0 * linear.sum(), square.sum()]
            })
        }));
        measure(self.pencil, &self.x, &self.direction, &mut self.changes);
        Change { linear, square }
    }
}

pub(super) fn centre(pencil: &Pencil, rows: &mut Rows) {
    pencil.quotients.iter().for_each(|quotient| rows.centre(quotient.clone(), &pencil.masses));
}

/// How each variable's squared length changes along x + t·direction.
fn measure(pencil: &Pencil, x: &Rows, direction: &Rows, changes: &mut [Change]) {
    let (width, x, direction) = (x.width, &x.quads, &direction.quads);
    let chunk = CHUNK.div_ceil(width);
    changes.par_chunks_mut(chunk).enumerate().for_each(|(index, changes)| {
        vectorised!(width, {
            for (variable, change) in (index * chunk..).zip(changes.iter_mut()) {
                *change = Change::default();
                for term in pencil.terms_of(variable) {
                    let (a, b, sign) =
                        (term.rows[0] as usize * width, term.rows[1] as usize * width, f64::from(term.sign));
                    let ends = x[a..][..width].iter().zip(&x[b..][..width]);
                    let moves = direction[a..][..width].iter().zip(&direction[b..][..width]);
                    let (mut linear, mut square) = (Quad::default(), Quad::default());
                    for ((&xa, &xb), (&da, &db)) in ends.zip(moves) {
                        let moved = da + db * sign;
                        linear += (xa + xb * sign) * moved;
                        square += moved * moved;
                    }
                    change.linear += 2.0 * f64::from(term.count) * linear.sum();
                    change.square += f64::from(term.count) * square.sum();
                }
            }
        });
    });
}

/// rows ← A⁻¹·rows. Gives the inner product of the old rows with the new.
pub(super) fn solve(symbolic: &Symbolic, factor: &[f64], rows: &mut Rows) -> f64 {
    let (width, quads) = (rows.width, &mut rows.quads[..]);
    vectorised!(width, {
        let mut energy = Quad::default();
        let (mut few, mut many) =
            ([Quad::default(); 4], vec![Quad::default(); if width > 4 { width } else { 0 }]);
        let held = if width > 4 { &mut many[..width] } else { &mut few[..width] };
        for (rows, values) in symbolic.columns(factor) {
            for (held, own) in held.iter_mut().zip(&mut quads[rows[0] as usize * width..][..width]) {
                *held = *own;
                *own = *held * values[0].recip();
                energy += *held * *own;
            }
            for (&row, &value) in rows[1..].iter().zip(&values[1..]) {
                add_scaled(&mut quads[row as usize * width..][..width], -value, held);
            }
        }
        for (rows, values) in symbolic.columns(factor).rev() {
            held.copy_from_slice(&quads[rows[0] as usize * width..][..width]);
            for (&row, &value) in rows[1..].iter().zip(&values[1..]).rev() {
                add_scaled(held, -value, &quads[row as usize * width..][..width]);
            }
            quads[rows[0] as usize * width..][..width].copy_from_slice(held);
        }
        energy.sum()
    })
}
