//! Finds real roots by Descartes's rule of signs, and bisection.
//!
//! A polynomial has no more positive roots than its coefficients have changes of sign, and the two counts differ by an
//! even number. A change of variable makes that a statement about any open interval.

use std::cmp::Ordering;

use dashu_int::IBig;

use super::{Ring, Univariate, to_big};
use crate::Rational;

/// The numbers between `low` and `high`, which count units of 2 to minus `bits`.
#[derive(Clone, Debug)]
struct Cell {
    low: IBig,
    high: IBig,
    bits: usize,
}

impl Cell {
    /// Its lower half, its middle and its upper half.
    fn halves(&self) -> [Self; 3] {
        let (ends, bits) = ([&self.low << 1, &self.low + &self.high, &self.high << 1], self.bits + 1);
        [(0, 1), (1, 1), (1, 2)].map(|(low, high)| Self {
            low: ends[low].clone(),
            high: ends[high].clone(),
            bits,
        })
    }
}

impl Univariate {
    /// Each of its roots is smaller in size than this, by Fujiwara's bound.
    fn root_bound(&self) -> IBig {
        let (leading, lower) =
            (self.leading().bits(), self.coefficients().iter().rev().zip(0usize..).skip(1));
        let bits = lower.map(|(a, gap)| (a.bits() + 1).saturating_sub(leading).div_ceil(gap)).max();
        IBig::ONE << (bits.unwrap_or(0) + 1)
    }

    /// A multiple of p(x/2^bits).
    fn stretched(&self, bits: usize) -> Self {
        self.coefficients().iter().zip((0..=self.degree()).rev()).map(|(a, gap)| a << (gap * bits)).collect()
    }

    /// p(x + offset).
    fn moved(&self, offset: &IBig) -> Self {
        let mut terms = self.coefficients().to_vec();
        for start in 0..self.degree() {
            for power in (start..self.degree()).rev() {
                let carried = &terms[power + 1] * offset;
                terms[power] += carried;
            }
        }
        terms.into_iter().collect()
    }

    fn changes_of_sign(&self) -> usize {
        let signs: Vec<_> =
            self.coefficients().iter().filter(|a| !a.is_zero()).map(Ring::is_negative).collect();
        signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
    }

    /// Descartes's count for the inside of a cell.
    fn count(&self, Cell { low, high, bits }: &Cell) -> usize {
        let (width, mut power) = (high - low, IBig::ONE);
        let on_unit = self.stretched(*bits).moved(low).map(|a| {
            let term = a * &power;
            power *= &width;
            term
        });
        on_unit.coefficients().iter().rev().cloned().collect::<Self>().moved(&IBig::ONE).changes_of_sign()
    }

    /// Its signs at the two ends of a cell.
    fn signs(&self, cell: &Cell) -> [Ordering; 2] {
        let stretched = self.stretched(cell.bits);
        [&cell.low, &cell.high].map(|end| stretched.at(end).cmp(&IBig::ZERO))
    }

    fn is_clear(&self, cell: &Cell) -> bool {
        !self.signs(cell).contains(&Ordering::Equal) && self.count(cell) == 0
    }

    /// Whole numbers from `first` to `last`, such that each root in that range lies between two of them that differ by
    /// 1. It must not be zero.
    pub(super) fn breaks(&self, first: &IBig, last: Option<&IBig>) -> Vec<IBig> {
        let from_first = self.moved(first);
        if from_first.changes_of_sign() == 0 && !from_first.coefficients()[0].is_zero() {
            return Vec::new();
        }
        let high = last.cloned().into_iter().fold(self.root_bound(), Ord::min).max(first.clone());
        let (mut cells, mut breaks) = (vec![Cell { low: first.clone(), high, bits: 0 }], Vec::new());
        while let Some(cell) = cells.pop() {
            if self.is_clear(&cell) {
                continue;
            }
            let Cell { low, high, bits } = cell;
            if &high - &low <= IBig::ONE {
                breaks.extend([low, high]);
            } else {
                let middle = (&low + &high) >> 1;
                cells.extend([Cell { low, high: middle.clone(), bits }, Cell { low: middle, high, bits }]);
            }
        }
        breaks
    }

    /// Its real roots, from the largest down. It must have no repeated root.
    pub fn roots(&self) -> impl Iterator<Item = Root> {
        let high = self.root_bound();
        let mut cells = vec![Cell { low: -&high, high, bits: 0 }];
        std::iter::from_fn(move || {
            while let Some(cell) = cells.pop() {
                let touches = self.signs(&cell).contains(&Ordering::Equal);
                match if cell.low == cell.high { None } else { Some(self.count(&cell)) } {
                    None if touches => return Some(Root { polynomial: self.clone(), cell }),
                    Some(1) if !touches => return Some(Root { polynomial: self.clone(), cell }),
                    None | Some(0) => {}
                    _ => cells.extend(cell.halves()),
                }
            }
            None
        })
    }
}

/// A real algebraic number: the only root of a polynomial in a cell, which is a point or has a change of sign.
#[derive(Clone, Debug)]
pub struct Root {
    polynomial: Univariate,
    cell: Cell,
}

impl Root {
    /// Narrows the cell by so many bits, by Abbott's method. The secant names one of many parts, whose number is squared
    /// while that part has the root. Otherwise the cell is halved.
    fn refine(&mut self, more: usize) {
        let (goal, mut leap) = (self.cell.bits + more, 2);
        while self.cell.low != self.cell.high && self.cell.bits < goal {
            let (Cell { low, high, bits }, gain) = (&self.cell, leap.min(goal - self.cell.bits));
            let (stretched, width) = (self.polynomial.stretched(*bits), high - low);
            let (at_low, at_high) = (stretched.at(low), stretched.at(high));
            let start = (low << gain) + (&at_low << gain) / (&at_low - at_high) * &width;
            let part = Cell { high: &start + width, low: start, bits: bits + gain };
            if matches!(self.polynomial.signs(&part), [a, b] if a.is_ne() && a == b.reverse()) {
                (self.cell, leap) = (part, 2 * leap);
                continue;
            }
            let [lower, middle, upper] = self.cell.halves();
            leap = (leap / 2).max(2);
            self.cell = match self.polynomial.signs(&middle)[0] {
                Ordering::Equal => middle,
                sign if sign == at_low.cmp(&IBig::ZERO) => upper,
                _ => lower,
            };
        }
    }

    /// The sign of another polynomial there, if a cell of about so many bits shows it. Enough bits show any but zero.
    pub(super) fn sign(&mut self, of: &Univariate, most_bits: usize) -> Option<Ordering> {
        while self.cell.low != self.cell.high && !of.is_clear(&self.cell) {
            if self.cell.bits > most_bits {
                return None;
            }
            self.refine(self.cell.bits.max(16));
        }
        Some(of.signs(&self.cell)[0])
    }

    /// A fraction below it or at it, and one above it or at it, which differ by at most 2 to minus `bits`.
    pub fn bounds(&mut self, bits: usize) -> [Rational; 2] {
        self.refine((bits + (&self.cell.high - &self.cell.low).bits()).saturating_sub(self.cell.bits));
        let unit = to_big(&(IBig::ONE << self.cell.bits));
        [&self.cell.low, &self.cell.high].map(|end| Rational::new(to_big(end), unit.clone()))
    }
}
