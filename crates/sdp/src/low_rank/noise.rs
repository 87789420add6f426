//! Seeded noise. Each number is a hash of its place, so threads change nothing.

use rayon::prelude::*;

use super::pack::Pack;
use super::rows::Rows;

/// Uniform, with variance 1: SplitMix64's output for this place in this stream.
#[inline(always)]
pub(super) fn number(stream: u64, place: usize) -> f64 {
    let mixed = (stream << 40 | place as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    f64::from((mixed >> 32) as i32) * (3f64.sqrt() / 2f64.powi(31))
}

/// Adds noise of `size(row)` to each entry.
pub(super) fn add<P: Pack>(rows: &mut Rows<P>, stream: u64, size: impl Fn(usize) -> f64 + Sync) {
    let width = rows.width;
    rows.chunks().for_each(|(first, packs)| {
        for (row, packs) in (first..).zip(packs.chunks_exact_mut(width)) {
            let size = size(row);
            for (place, pack) in (row * width..).zip(packs) {
                *pack = P::from_fn(|lane| pack.lane(lane) + number(stream, P::LANES * place + lane) * size);
            }
        }
    });
}
