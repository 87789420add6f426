//! The passes over a pencil that take nearly all of a step's time.

use rayon::prelude::*;

use super::pack::{Pack, add_scaled, vectorised};
use super::rows::{CHUNK, Rows, spare_row, total};
use crate::ldl::Symbolic;
use crate::pencil::Pencil;

/// A quantity along the search line, as `constant + t·linear + t²·square` less its constant.
#[derive(Clone, Copy, Default)]
pub(super) struct Change {
    pub(super) linear: f64,
    pub(super) square: f64,
}

impl Change {
    #[inline(always)]
    pub(super) fn less(self, other: Self) -> Self {
        Self { linear: self.linear - other.linear, square: self.square - other.square }
    }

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

/// The matrix sign·L(weights) + shift·M.
#[derive(Clone, Copy)]
pub(super) struct Operator<'a> {
    pub(super) pencil: &'a Pencil,
    pub(super) sign: f64,
    pub(super) weights: &'a [f64],
    pub(super) shift: f64,
}

impl Operator<'_> {
    /// Replaces `descent` by the product with x, in which each row is multiplied by its scale if there are any.
    pub(super) fn apply<P: Pack>(
        self,
        x: &Rows<P>,
        scales: Option<&[f64]>,
        descent: &mut Rows<P>,
    ) -> Products {
        let (Self { pencil, sign, weights, shift }, width, x) = (self, x.width, &x.packs[..]);
        let [new, old] = total(descent.chunks().map(|(first, descent)| {
            vectorised!(simd, width, {
                let (mut new, mut old, mut few, mut many) =
                    (P::default(), P::default(), [P::default(); 4], Vec::new());
                let gradient = spare_row(width, &mut few, &mut many);
                for (row, descent) in (first..).zip(descent.chunks_exact_mut(width)) {
                    gradient.fill(P::default());
                    let mut diagonal = sign * shift * pencil.masses[row];
                    for incidence in pencil.incidences_of(row) {
                        let (weight, other) =
                            (weights[incidence.variable as usize], incidence.other as usize * width);
                        diagonal += weight * f64::from(incidence.own);
                        add_scaled(
                            simd,
                            gradient,
                            weight * f64::from(incidence.cross),
                            &x[other..other + width],
                        );
                    }
                    add_scaled(simd, gradient, diagonal, &x[row * width..][..width]);
                    let scale = P::splat(sign * scales.map_or(1.0, |scales| scales[row]));
                    for (descent, &gradient) in descent.iter_mut().zip(&*gradient) {
                        old = old.plus_product(simd, gradient, *descent);
                        *descent = gradient.times(simd, scale);
                        new = new.plus_product(simd, gradient, *descent);
                    }
                }
                [sign * new.sum(), sign * old.sum()]
            })
        }));
        Products { new, old }
    }
}

/// direction ← keep·direction − descent. Gives the change in Σ mass·‖x‖² along it.
pub(super) fn turn<P: Pack>(
    masses: &[f64],
    [x, descent]: [&Rows<P>; 2],
    keep: f64,
    direction: &mut Rows<P>,
) -> Change {
    let (width, x, descent) = (x.width, &x.packs[..], &descent.packs[..]);
    let [linear, square] = total(direction.chunks().map(|(first, direction)| {
        vectorised!(simd, width, {
            let (mut linear, mut square, [keep, less]) =
                (P::default(), P::default(), [P::splat(keep), P::splat(-1.0)]);
            let given =
                x[first * width..].chunks_exact(width).zip(descent[first * width..].chunks_exact(width));
            for ((direction, (x, descent)), &mass) in
                direction.chunks_exact_mut(width).zip(given).zip(&masses[first..])
            {
                for ((direction, &x), &descent) in direction.iter_mut().zip(x).zip(descent) {
                    *direction = direction.times(simd, keep).plus_product(simd, descent, less);
                    let heavy = direction.times(simd, P::splat(mass));
                    linear = linear.plus_product(simd, heavy, x);
                    square = square.plus_product(simd, heavy, *direction);
                }
            }
            [2.0 * linear.sum(), square.sum()]
        })
    }));
    Change { linear, square }
}

/// How each variable's squared length changes along x + t·direction.
pub(super) fn measure<P: Pack>(pencil: &Pencil, x: &Rows<P>, direction: &Rows<P>, changes: &mut [Change]) {
    let (width, x, direction) = (x.width, &x.packs[..], &direction.packs[..x.packs.len()]);
    let chunk = CHUNK.div_ceil(width);
    changes.par_chunks_mut(chunk).enumerate().for_each(|(index, changes)| {
        vectorised!(simd, width, {
            let (starts, terms) = (&pencil.term_starts[index * chunk..], &pencil.terms[..]);
            for (change, ends) in changes.iter_mut().zip(starts.windows(2)) {
                let (mut linear, mut square) = (P::default(), P::default());
                for term in &terms[ends[0] as usize..ends[1] as usize] {
                    let [a, b] = [term.rows[0] as usize * width, term.rows[1] as usize * width];
                    let [sign, count] = [P::splat(term.sign.into()), P::splat(term.count.into())];
                    let ends = x[a..a + width].iter().zip(&x[b..b + width]);
                    for ((&xa, &xb), (&da, &db)) in
                        ends.zip(direction[a..a + width].iter().zip(&direction[b..b + width]))
                    {
                        let moved = da.plus_product(simd, db, sign);
                        let counted = moved.times(simd, count);
                        linear = linear.plus_product(simd, xa.plus_product(simd, xb, sign), counted);
                        square = square.plus_product(simd, moved, counted);
                    }
                }
                *change = Change { linear: 2.0 * linear.sum(), square: square.sum() };
            }
        });
    });
}

pub(super) fn centre<P: Pack>(pencil: &Pencil, rows: &mut Rows<P>) {
    pencil.quotients.iter().for_each(|quotient| rows.centre(quotient.clone(), &pencil.masses));
}

/// rows ← A⁻¹·rows. Gives the inner product of the old rows with the new.
pub(super) fn solve<P: Pack>(symbolic: &Symbolic, factor: &[f64], rows: &mut Rows<P>) -> f64 {
    let (width, packs) = (rows.width, &mut rows.packs[..]);
    vectorised!(simd, width, {
        let (mut energy, mut few, mut many) = (0.0, [P::default(); 4], Vec::new());
        let held = spare_row(width, &mut few, &mut many);
        for (rows, values) in symbolic.columns(factor) {
            let (inverse, mut own_energy) = (P::splat(values[0].recip()), P::default());
            for (held, own) in held.iter_mut().zip(&mut packs[rows[0] as usize * width..][..width]) {
                (*held, *own) = (*own, own.times(simd, inverse));
                own_energy = own_energy.plus_product(simd, *held, *own);
            }
            energy += own_energy.sum();
            for (&row, &value) in rows[1..].iter().zip(&values[1..]) {
                add_scaled(simd, &mut packs[row as usize * width..][..width], -value, held);
            }
        }
        for (rows, values) in symbolic.columns(factor).rev() {
            held.copy_from_slice(&packs[rows[0] as usize * width..][..width]);
            for (&row, &value) in rows[1..].iter().zip(&values[1..]).rev() {
                add_scaled(simd, held, -value, &packs[row as usize * width..][..width]);
            }
            packs[rows[0] as usize * width..][..width].copy_from_slice(held);
        }
        energy
    })
}
