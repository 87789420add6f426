//! Seeded noise. Each number is a hash of its place, so threads change nothing.

use rayon::prelude::*;

use super::rows::{Quad, Rows};

/// Uniform, with variance 1: SplitMix64's output for this place in this stream.
#[inline(always)]
pub(super) fn number(stream: u64, place: usize) -> f64 {
    let mixed = (stream << 40 | place as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    f64::from((mixed >> 32) as i32) * (3f64.sqrt() / 2f64.powi(31))
}

/// Adds noise of `size(row)` to each entry.
pub(super) fn add(rows: &mut Rows, stream: u64, size: impl Fn(usize) -> f64 + Sync) {
    let width = rows.width;
    rows.chunks().for_each(|(first, quads)| {
        for (row, quads) in (first..).zip(quads.chunks_exact_mut(width)) {
            let size = size(row);
            for (place, quad) in (row * width..).zip(quads) {
                *quad += Quad(std::array::from_fn(|lane| number(stream, 4 * place + lane))) * size;
            }
        }
    });
}
