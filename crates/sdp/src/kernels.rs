//! Dense kernels. Each is one pass over memory.

use faer::{Mat, MatMut, MatRef};
use pulp::Simd;

use crate::lanes::{TILE, add_scaled, transposed};

#[inline(always)]
pub(crate) fn column(matrix: MatRef<'_, f64>, col: usize) -> &[f64] {
    matrix.col(col).try_as_col_major().expect("columns are contiguous").as_slice()
}

#[inline(always)]
pub(crate) fn column_mut(matrix: MatMut<'_, f64>, col: usize) -> &mut [f64] {
    matrix.col_mut(col).try_as_col_major_mut().expect("columns are contiguous").as_slice_mut()
}

/// Triangles are swept this many columns at a time, which keeps several streams from memory in flight.
const BAND: usize = 4;

/// The band's columns, below its own rows. Past the last column there are no such rows.
#[inline(always)]
fn below_band(matrix: &Mat<f64>, first: usize) -> [&[f64]; BAND] {
    let size = matrix.nrows();
    let mut columns: [&[f64]; BAND] = [&[]; BAND];
    for (place, column) in columns.iter_mut().enumerate() {
        *column = &matrix.col_as_slice((first + place).min(size - 1))[(first + BAND).min(size)..];
    }
    columns
}

/// The inner product of each column with a vector of the same length.
#[inline(always)]
fn dots<S: Simd, const N: usize>(simd: S, columns: [&[f64]; N], vector: &[f64]) -> [f64; N] {
    let (head, rest) = S::as_simd_f64s(vector);
    let mut heads = [head; N];
    for place in 0..N {
        heads[place] = &S::as_simd_f64s(columns[place]).0[..head.len()];
    }
    let mut sums = [simd.splat_f64s(0.0); N];
    for (row, &entries) in head.iter().enumerate() {
        for place in 0..N {
            sums[place] = simd.mul_add_e_f64s(heads[place][row], entries, sums[place]);
        }
    }
    let mut totals = [0.0; N];
    for place in 0..N {
        totals[place] = simd.reduce_sum_f64s(sums[place]);
        for (a, b) in S::as_simd_f64s(columns[place]).1.iter().zip(rest) {
            totals[place] += a * b;
        }
    }
    totals
}

/// sum += Σ scale·column.
#[inline(always)]
fn add_columns<S: Simd>(simd: S, sum: &mut [f64], scales: [f64; BAND], columns: [&[f64]; BAND]) {
    let (head, rest) = S::as_mut_simd_f64s(sum);
    let mut heads: [&[S::f64s]; BAND] = [&[]; BAND];
    for place in 0..BAND {
        let (column, column_rest) = S::as_simd_f64s(columns[place]);
        heads[place] = &column[..head.len()];
        add_scaled(simd, rest, scales[place], column_rest);
    }
    for (row, sum) in head.iter_mut().enumerate() {
        for place in 0..BAND {
            *sum = simd.mul_add_e_f64s(simd.splat_f64s(scales[place]), heads[place][row], *sum);
        }
    }
}

#[pulp::with_simd(dot = pulp::Arch::new())]
#[inline(always)]
pub(crate) fn dot_with<'a, S: Simd>(simd: S, a: &'a [f64], b: &'a [f64]) -> f64 {
    dots(simd, [a], b)[0]
}

/// T·v, where T is a lower triangle, or the symmetric matrix that has it if `mirrored`.
#[pulp::with_simd(lower_times = pulp::Arch::new())]
#[inline(always)]
pub(crate) fn lower_times_with<'a, S: Simd>(
    simd: S,
    lower: &'a Mat<f64>,
    mirrored: bool,
    vector: &'a [f64],
) -> Vec<f64> {
    let mut product = vec![0.0; vector.len()];
    for first in (0..vector.len()).step_by(BAND) {
        let (end, columns) = (vector.len().min(first + BAND), below_band(lower, first));
        let across = if mirrored { dots(simd, columns, &vector[end..]) } else { [0.0; BAND] };
        let mut scales = [0.0; BAND];
        for row in first..end {
            scales[row - first] = vector[row];
            product[row] += across[row - first];
            for col in first..if mirrored { end } else { row + 1 } {
                product[row] += lower[(row.max(col), row.min(col))] * vector[col];
            }
        }
        add_columns(simd, &mut product[end..], scales, columns);
    }
    product
}

/// v ← (LLᵀ)⁻¹·v.
#[pulp::with_simd(cholesky_solve = pulp::Arch::new())]
#[inline(always)]
pub(crate) fn cholesky_solve_with<'a, S: Simd>(simd: S, lower: &'a Mat<f64>, vector: &'a mut [f64]) {
    let size = vector.len();
    for first in (0..size).step_by(BAND) {
        let (end, mut scales) = (size.min(first + BAND), [0.0; BAND]);
        for row in first..end {
            let known: f64 = (first..row).map(|col| lower[(row, col)] * vector[col]).sum();
            vector[row] = (vector[row] - known) / lower[(row, row)];
            scales[row - first] = -vector[row];
        }
        add_columns(simd, &mut vector[end..], scales, below_band(lower, first));
    }
    for first in (0..size).step_by(BAND).rev() {
        let end = size.min(first + BAND);
        let below = dots(simd, below_band(lower, first), &vector[end..]);
        for col in (first..end).rev() {
            let known: f64 = (col + 1..end).map(|row| lower[(row, col)] * vector[row]).sum();
            vector[col] = (vector[col] - below[col - first] - known) / lower[(col, col)];
        }
    }
}

/// W ← −X − (W + Wᵀ)/2, tile by tile.
#[pulp::with_simd(finish_direction = pulp::Arch::new())]
#[inline(always)]
pub(crate) fn finish_direction_with<'a, S: Simd>(simd: S, work: &'a mut Mat<f64>, x: &'a Mat<f64>) {
    /// The mirrored tiles of this many columns make runs of cache lines.
    const SWATH: usize = 8 * TILE;
    let (size, tiled) = (x.nrows(), x.nrows() / TILE * TILE);
    for (swath, top) in
        (0..tiled).step_by(SWATH).flat_map(|swath| (swath..tiled).step_by(SWATH).map(move |top| (swath, top)))
    {
        for left in (swath..tiled.min(swath + SWATH)).step_by(TILE) {
            for top in (top.max(left)..tiled.min(top + SWATH)).step_by(TILE) {
                let mut tile = [[0.0; TILE]; TILE];
                // In this order the two triangles of a diagonal tile round alike.
                add_scaled(simd, tile.as_flattened_mut(), -0.5, load_tile(work, top, left).as_flattened());
                add_scaled(
                    simd,
                    tile.as_flattened_mut(),
                    -0.5,
                    transposed(&load_tile(work, left, top)).as_flattened(),
                );
                add_scaled(simd, tile.as_flattened_mut(), -1.0, load_tile(x, top, left).as_flattened());
                store_tile(work, top, left, &tile);
                store_tile(work, left, top, &transposed(&tile));
            }
        }
    }
    for (row, col) in (tiled..size).flat_map(|row| (0..=row).map(move |col| (row, col))) {
        let entry = -x[(row, col)] - 0.5 * (work[(row, col)] + work[(col, row)]);
        (work[(row, col)], work[(col, row)]) = (entry, entry);
    }
}

#[inline(always)]
fn load_tile(matrix: &Mat<f64>, top: usize, left: usize) -> [[f64; TILE]; TILE] {
    let mut tile = [[0.0; TILE]; TILE];
    for (col, entries) in tile.iter_mut().enumerate() {
        entries.copy_from_slice(&matrix.col_as_slice(left + col)[top..top + TILE]);
    }
    tile
}

#[inline(always)]
fn store_tile(matrix: &mut Mat<f64>, top: usize, left: usize, tile: &[[f64; TILE]; TILE]) {
    for (col, entries) in tile.iter().enumerate() {
        matrix.col_as_slice_mut(left + col)[top..top + TILE].copy_from_slice(entries);
    }
}
