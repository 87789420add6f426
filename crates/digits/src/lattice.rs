//! Whole relations among numbers, by the lattice reduction of Lenstra, Lenstra and Lovász.
//!
//! The vectors (Kxᵢ, eᵢ) span a lattice in which a is short if Σ aᵢxᵢ is about 1/K. K grows by a few bits at a time. The
//! basis is then nearly reduced already, so each reduction can be worked out in doubles, and applied to the long numbers
//! once. A rounding error can only cost a relation, since each candidate is tested.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

/// It is asked between steps whether the work is to go on.
pub type GoesOn<'a> = &'a dyn Fn() -> bool;

/// The bits by which K grows.
const FEED: u64 = 14;
/// The longest entry has this many bits as a double, so that no inner product overflows.
const FLOAT_BITS: u64 = 400;
/// Two vectors whose cosine is below this are taken to be orthogonal, since it may be all rounding error.
const ORTHOGONAL: f64 = 1e-9;
/// The δ of Lovász's condition.
const DELTA: f64 = 0.99;
/// One reduction ends after this many steps for each pair of vectors, in case rounding makes it go round in circles.
const STEPS_PER_PAIR: usize = 200;

/// The first a that is `accepted`, among those for which Σ aᵢxᵢ is no more than the numbers' errors could make it. Each
/// number may be off by two units. The search does not see their last `held_back` bits.
pub(crate) fn find(
    numbers: &[BigInt],
    held_back: u64,
    accepted: impl Fn(&[BigInt]) -> bool,
    goes_on: GoesOn,
) -> Option<Vec<BigInt>> {
    // A row is a sum, and then its a.
    let row = |i: usize| {
        [numbers[i].clone()]
            .into_iter()
            .chain((0..numbers.len()).map(move |j| u8::from(i == j).into()))
            .collect()
    };
    let mut rows: Vec<Vec<BigInt>> = (0..numbers.len()).map(row).collect();
    let longest = numbers.iter().map(BigInt::bits).max()?;
    for stage in (0..=longest.saturating_sub(held_back) / FEED).rev().take_while(|_| goes_on()) {
        let change = Floats::of(&rows, held_back + stage * FEED).reduce();
        let combined = |factors: &Vec<i128>| {
            let entry = |place: usize| {
                factors
                    .iter()
                    .zip(&rows)
                    .filter(|(factor, _)| **factor != 0)
                    .map(|(factor, row)| &row[place] * factor)
                    .sum()
            };
            (0..=numbers.len()).map(entry).collect()
        };
        rows = change.iter().map(combined).collect();
        let (sum, factors) = rows[0].split_first()?;
        if sum.abs() <= 2 * factors.iter().map(Signed::abs).sum::<BigInt>() && accepted(factors) {
            return Some(factors.into());
        }
    }
    None
}

/// A basis in doubles, and the whole combinations that gave it.
struct Floats {
    rows: Vec<Vec<f64>>,
    change: Vec<Vec<i128>>,
    /// The Gram–Schmidt vectors of the rows that are reduced.
    orthogonal: Vec<Vec<f64>>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn subtract(from: &mut [f64], times: f64, other: &[f64]) {
    from.iter_mut().zip(other).for_each(|(a, b)| *a -= times * b);
}

impl Floats {
    fn of(rows: &[Vec<BigInt>], hidden: u64) -> Self {
        let scale = |place: usize| if place == 0 { hidden } else { 0 };
        let sizes = rows.iter().flat_map(|row| {
            row.iter().enumerate().map(|(place, entry)| entry.bits().saturating_sub(scale(place)))
        });
        let excess = sizes.max().unwrap_or(0).saturating_sub(FLOAT_BITS);
        let float = |(place, entry): (usize, &BigInt)| {
            let dropped = entry.bits().saturating_sub(60);
            (entry >> dropped).to_f64().unwrap_or(0.0)
                * (dropped as f64 - (scale(place) + excess) as f64).exp2()
        };
        let unit = |i: usize| (0..rows.len()).map(|j| (i == j).into()).collect();
        Self {
            rows: rows.iter().map(|row| row.iter().enumerate().map(float).collect()).collect(),
            change: (0..rows.len()).map(unit).collect(),
            orthogonal: Vec::new(),
        }
    }

    /// Gives the combinations that make the reduced basis.
    fn reduce(mut self) -> Vec<Vec<i128>> {
        for _ in 0..STEPS_PER_PAIR * self.rows.len().pow(2) {
            let k = self.orthogonal.len();
            if k == self.rows.len() || self.shorten(k).is_none() {
                break;
            }
            let (mut rest, mut before) = (self.rows[k].clone(), 0.0);
            for other in &self.orthogonal {
                before = dot(&rest, &rest);
                let share = dot(&rest, other) / dot(other, other);
                subtract(&mut rest, share, other);
            }
            if self.orthogonal.pop_if(|last| before < DELTA * dot(last, last)).is_some() {
                self.rows.swap(k - 1, k);
                self.change.swap(k - 1, k);
            } else {
                self.orthogonal.push(rest);
            }
        }
        self.change
    }

    /// Takes from row k the nearest whole multiple of each row before it. It fails if a combination would overflow.
    fn shorten(&mut self, k: usize) -> Option<()> {
        let (before, [row, ..]) = self.rows.split_at_mut(k) else { return None };
        for (j, other) in self.orthogonal.iter().enumerate().rev() {
            let (along, square) = (dot(row, other), dot(other, other));
            let times = (along / square).round();
            if times != 0.0 && along.abs() > ORTHOGONAL * dot(row, row).sqrt() * square.sqrt() {
                let less = |(a, b): (&i128, &i128)| a.checked_sub(b.checked_mul(times.to_i128()?)?);
                self.change[k] =
                    self.change[k].iter().zip(&self.change[j]).map(less).collect::<Option<_>>()?;
                subtract(row, times, &before[j]);
            }
        }
        Some(())
    }
}
