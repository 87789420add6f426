//! The SLEM of given weights: its estimate, and proven bounds on it, by the cheaper proof for each block.

use rayon::prelude::*;

use crate::block::{Block, LARGEST, Side, SideProof};
use crate::sparse::{self, Pattern, Search};
use crate::{Blocks, Error, Fits, dense};

/// Up to this size, dense arithmetic wins however sparse the block is.
const ALWAYS_DENSE: usize = 150;
/// Past this size, a dense eigensolver loses to a few factorisations, however much they fill in.
const NEVER_DENSE: usize = 1500;
/// Below this many rows in all, threads cost more than they save.
const THREADED_ROWS: usize = 100;
/// The slack for a caller who has no tolerance in mind.
pub const SHARP: f64 = 1e-9;

/// The extreme eigenvalues of a Laplacian, off the constant vector.
#[derive(Clone, Copy, Debug)]
pub struct Spectrum {
    /// λ₂, the smallest.
    pub least: f64,
    /// The largest.
    pub greatest: f64,
}

impl Spectrum {
    /// A single node has no such eigenvalue.
    const EMPTY: Self = Self { least: f64::INFINITY, greatest: f64::NEG_INFINITY };

    /// The SLEM of W = I − L.
    pub fn slem(self) -> f64 {
        (1.0 - self.least).max(self.greatest - 1.0).max(0.0)
    }

    /// That of the same weights, times a positive factor.
    pub fn times(self, factor: f64) -> Self {
        Self { least: factor * self.least, greatest: factor * self.greatest }
    }

    /// The ratio κ of its two ends, if both are positive by more than their rounding.
    pub fn condition(self) -> Option<f64> {
        (self.least > 16.0 * f64::EPSILON * self.greatest.abs()).then(|| self.greatest / self.least)
    }

    fn join(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), greatest: self.greatest.max(other.greatest) }
    }
}

/// The SLEM of some weights, or what one side makes of it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slem {
    /// Proven to be at most the SLEM.
    pub lower: f64,
    /// The computed value.
    pub value: f64,
    /// Proven to be at least the SLEM.
    pub upper: f64,
    /// The part of `upper` that allows for rounding.
    pub(crate) rounding: f64,
}

/// Both ends of the spectrum of W.
#[derive(Clone, Copy, Debug)]
pub struct Ends {
    /// Its second largest eigenvalue.
    slow: Slem,
    /// Its least eigenvalue, negated.
    pub fast: Slem,
    has_fast_side: bool,
    /// Whether there was no memory for a proper proof.
    pub is_rough: bool,
}

impl Ends {
    /// The SLEM, or without a fast side 1 − λ₂.
    pub fn score(self) -> Slem {
        let score =
            if self.has_fast_side { Slem::default().join(self.slow).join(self.fast) } else { self.slow };
        Slem { value: score.value.max(score.lower).min(score.upper), ..score }
    }

    /// The computed ends of the Laplacian's spectrum.
    pub fn spectrum(self) -> Spectrum {
        match self.slow.value > -LARGEST {
            true => Spectrum { least: 1.0 - self.slow.value, greatest: 1.0 + self.fast.value },
            false => Spectrum::EMPTY,
        }
    }

    /// The better bounds of two proofs about the same weights.
    pub(crate) fn meet(self, other: Self) -> Self {
        let meet = |a: Slem, b: Slem| Slem { lower: a.lower.max(b.lower), upper: a.upper.min(b.upper), ..a };
        Self { slow: meet(self.slow, other.slow), fast: meet(self.fast, other.fast), ..self }
    }

    fn join(self, other: Self) -> Self {
        Self { slow: self.slow.join(other.slow), fast: self.fast.join(other.fast), ..self }
    }
}

impl Slem {
    /// What a side that has no eigenvalues makes of the SLEM.
    const NONE: Self = Self { lower: -LARGEST, value: -LARGEST, upper: -LARGEST, rounding: 0.0 };

    fn of(proof: SideProof, estimate: f64) -> Self {
        Self { lower: proof.lower, value: estimate, upper: proof.upper, rounding: proof.rounding }
    }

    fn join(self, other: Self) -> Self {
        Self {
            lower: self.lower.max(other.lower),
            value: self.value.max(other.value),
            upper: self.upper.max(other.upper),
            // Only as much of it as could lift the larger bound.
            rounding: (self.upper + self.rounding).max(other.upper + other.rounding)
                - self.upper.max(other.upper),
        }
    }
}

/// The memory that the sparse proof of one side takes, for this many rows and entries that its factor stores.
fn side_bytes(rows: f64, entries: f64) -> f64 {
    10.0 * entries + 250.0 * rows
}

/// The memory that is ample for the sparse proof, for this many rows and entries in a factor. A dense corner of that is stored
/// as a square, and zeros may fill it out.
pub fn ample_bytes(rows: f64, fill: f64) -> f64 {
    side_bytes(rows, 4.0 * fill)
}

impl Blocks {
    /// Refuses as a proof would, if the factors do not fit. Their size does not depend on the weights.
    pub fn check_room(&self, fits: Fits) -> Result<(), Error> {
        self.blocks.iter().try_for_each(|block| sparse_pattern(block, fits).map(drop))
    }

    /// Brackets both ends with no factors, and so far too widely.
    pub(crate) fn rough_ends(&self) -> Ends {
        let side = |block: &Block, side: Side| {
            // No eigenvalue is past the largest row sum, and with no negative weight none is negative.
            let reach = if block.is_semidefinite(side) {
                0.0
            } else {
                1.001 * (block.norm + block.forming(block.norm))
            };
            let value = side.sign() - sparse::estimate(block, side);
            Slem { lower: -LARGEST, value, upper: (side.sign() + reach).next_up(), rounding: 0.0 }
        };
        let of_blocks = self.blocks.iter().map(|block| self.ends(Side::BOTH.map(|which| side(block, which))));
        Ends { is_rough: true, ..of_blocks.fold(self.ends([Slem::NONE; 2]), Ends::join) }
    }

    /// Computes the extreme eigenvalues to a small multiple of the rounding error. They are not proven.
    pub fn spectrum(&self, fits: Fits) -> Result<Spectrum, Error> {
        self.blocks.iter().try_fold(Spectrum::EMPTY, |all, block| {
            let spectrum = match sparse_pattern(block, fits)? {
                None => dense_spectrum(block)?,
                Some(pattern) => {
                    let least = |side| sparse::least(block, &pattern, side, SHARP);
                    let [slow, fast] = both_sides(!pattern.is_alone, least).ok_or(Error::Unbounded)?;
                    Spectrum { least: slow, greatest: -fast }
                }
            };
            Ok(all.join(spectrum))
        })
    }

    /// Brackets both ends of the spectrum, by factorising both sides of each block just past its extreme eigenvalues.
    /// A bound that is `slack` above the score is good enough.
    pub fn ends_within(&self, slack: f64, fits: Fits) -> Result<Ends, Error> {
        let (small, large): (Vec<_>, Vec<_>) =
            self.blocks.iter().partition(|block| block.size() < THREADED_ROWS);
        let prove = |block: &&Block| self.ends_of(block, slack, fits);
        let mut bounds: Vec<_> = if small.iter().map(|block| block.size()).sum::<usize>() < THREADED_ROWS {
            small.iter().map(prove).collect()
        } else {
            small.par_iter().map(prove).collect()
        };
        // One at a time, since each may need all the memory.
        bounds.extend(large.iter().map(prove));
        bounds.into_iter().try_fold(self.ends([Slem::NONE; 2]), |all, bound| Ok(all.join(bound?)))
    }

    fn ends(&self, [slow, fast]: [Slem; 2]) -> Ends {
        Ends { slow, fast, has_fast_side: self.has_fast_side, is_rough: false }
    }

    fn ends_of(&self, block: &Block, slack: f64, fits: Fits) -> Result<Ends, Error> {
        let Some(pattern) = sparse_pattern(block, fits)? else {
            return Ok(self.ends(dense_sides(block, dense_spectrum(block)?, slack)?));
        };
        let prove = |side: Side| {
            let search = Search::run(block, &pattern, side, slack)?;
            let estimate = side.sign() - search.estimate;
            Some(Slem::of(search.prove(slack)?, estimate))
        };
        let sparse = self.ends(both_sides(!pattern.is_alone, prove).ok_or(Error::Unbounded)?);
        let score = sparse.score();
        if score.upper + score.rounding - score.value <= slack || !worth_dense(block, score, fits) {
            return Ok(sparse);
        }
        let dense = self.ends(dense_sides(block, sparse.spectrum(), slack)?);
        Ok(if dense.score().upper < score.upper { dense } else { sparse })
    }
}

/// Tight twins make the sparse factors grow. The dense ones cannot, but their rounding grows with the size.
fn worth_dense(block: &Block, sparse: Slem, fits: Fits) -> bool {
    let dense_rounding = 100.0 * f64::EPSILON * block.size() as f64 * (block.norm + 1.0);
    sparse.rounding > dense_rounding && block.size() <= 10 * NEVER_DENSE && fits(dense::bytes(block))
}

/// Gives the pattern of the sparse factors, or `None` where the dense proof is cheaper.
fn sparse_pattern(block: &Block, fits: Fits) -> Result<Option<Pattern>, Error> {
    let size = block.size() as f64;
    if block.size() <= ALWAYS_DENSE {
        let bytes = dense::bytes(block);
        return if fits(bytes) { Ok(None) } else { Err(Error::Memory { bytes }) };
    }
    let pattern = Pattern::new(block);
    let filled = |pattern: &Pattern| block.size() <= NEVER_DENSE && 30.0 * pattern.flops() > size.powi(3);
    let bytes = pattern.as_ref().map_or(dense::bytes(block), |pattern| side_bytes(size, pattern.fill()));
    match pattern {
        Some(pattern) if filled(&pattern) && fits(dense::bytes(block)) => Ok(None),
        Some(mut pattern) if fits(bytes) => {
            pattern.is_alone = !fits(2.0 * bytes);
            Ok(Some(pattern))
        }
        _ => Err(Error::Memory { bytes }),
    }
}

fn dense_spectrum(block: &Block) -> Result<Spectrum, Error> {
    let values = dense::eigenvalues(block).ok_or(Error::Unbounded)?;
    Ok(Spectrum { least: values[0], greatest: values[values.len() - 1] })
}

fn dense_sides(
    block: &Block,
    Spectrum { least, greatest }: Spectrum,
    slack: f64,
) -> Result<[Slem; 2], Error> {
    let prove = |side| {
        let estimate = if side == Side::Slow { 1.0 - least } else { greatest - 1.0 };
        Some(Slem::of(dense::prove(block, side, estimate, slack)?, estimate))
    };
    both_sides(block.size() >= THREADED_ROWS, prove).ok_or(Error::Unbounded)
}

fn both_sides<T: Send>(threaded: bool, job: impl Fn(Side) -> Option<T> + Sync) -> Option<[T; 2]> {
    let [slow, fast] = match threaded {
        true => rayon::join(|| job(Side::Slow), || job(Side::Fast)).into(),
        false => Side::BOTH.map(job),
    };
    Some([slow?, fast?])
}

#[cfg(test)]
mod tests {
    use super::Spectrum;

    #[test]
    fn rounding_noise_has_no_condition() {
        let conditions = [0.5, 1e-15, 0.0, -0.5].map(|least| Spectrum { least, greatest: 2.0 }.condition());
        assert_eq!(conditions, [Some(4.0), None, None, None]);
    }
}
