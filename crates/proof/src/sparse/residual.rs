//! A bound on ‖A − R·D·Rᵀ‖₂, for A = sign·L − shift·I, whatever the factors hold.
//!
//! The residual is formed from the block's own terms, one panel of columns at a time, and bounded by its
//! largest row sum. Its entry (i, j) is a sum of at most as many products as row i of R has entries, so that
//! count, and not the size of A, sets the rounding of row i.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat};

use super::factor::{self, Factor, Panel};
use crate::block::Block;
use crate::interval::{gamma, largest};

/// From this many multiplications on, a matrix product beats a plain loop.
const PRODUCT: usize = 4000;
/// Under this, what a product loses to underflow stays negligible when it is multiplied again.
const LARGEST_ENTRY: f64 = 1e100;

/// `None` if the factors overflow, or do not fit their own pattern.
pub(super) fn bound(block: &Block, factor: &Factor) -> Option<f64> {
    let mut residual = Residual::new(block, factor)?;
    let mut sums = vec![0.0; block.size()];
    for target in 0..factor.pattern.panels.len() {
        residual.form(target)?;
        residual.add_magnitudes(target, &mut sums);
    }
    let magnitude = block.norm + factor.shift.abs() + 1.0;
    for (sum, row) in sums.iter_mut().zip(row_sizes(factor)?) {
        *sum += gamma(row.entries + 3) * (magnitude + row.product);
    }
    // The last factor outweighs the roundings in these sums of positive terms, and any underflow.
    Some((largest(sums) + block.forming(magnitude)) * 1.001).filter(|bound| bound.is_finite())
}

#[derive(Clone, Copy, Default)]
struct RowSize {
    /// Of R.
    entries: usize,
    /// The row's sum in |R|·|D|·|R|ᵀ.
    product: f64,
}

fn row_sizes(factor: &Factor) -> Option<Vec<RowSize>> {
    let mut sizes = vec![RowSize::default(); factor.pivots.len()];
    for panel in &factor.pattern.panels {
        for col in 0..panel.width {
            let total: f64 = factor.column(panel, col).iter().map(|entry| entry.abs()).sum();
            (total <= LARGEST_ENTRY).then_some(())?;
            let scale = total * factor.pivots[panel.first + col].abs();
            for (&row, entry) in factor.pattern.rows(panel).iter().zip(factor.column(panel, col)) {
                sizes[row as usize].entries += 1;
                sizes[row as usize].product += entry.abs() * scale;
            }
        }
    }
    Some(sizes)
}

/// Items sorted by the panel that they add to.
struct ByTarget<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> ByTarget<T> {
    fn new(targets: usize, items: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0; targets + 2];
        items.clone().for_each(|(target, _)| starts[target + 2] += 1);
        (1..starts.len()).for_each(|target| starts[target] += starts[target - 1]);
        let mut sorted = vec![T::default(); starts[targets + 1]];
        for (target, item) in items {
            sorted[starts[target + 1]] = item;
            starts[target + 1] += 1;
        }
        Self { starts, items: sorted }
    }

    fn of(&self, target: usize) -> &[T] {
        &self.items[self.starts[target]..self.starts[target + 1]]
    }
}

/// A run of a panel's rows that are all columns of one target.
#[derive(Clone, Copy, Default)]
struct Source {
    panel: u32,
    skipped: u32,
    length: u32,
}

struct Residual<'a> {
    factor: &'a Factor<'a>,
    /// The terms (row, column, value) of sign·L's lower triangle, in elimination order.
    terms: ByTarget<(u32, u32, f64)>,
    sources: ByTarget<Source>,
    /// For each row: the last target that had it, and its place among that target's rows.
    local: Vec<(usize, usize)>,
    /// The target's columns of the residual. Only the lower triangle counts.
    columns: Vec<f64>,
    places: Vec<u32>,
    product: Mat<f64>,
}

impl<'a> Residual<'a> {
    fn new(block: &Block, factor: &'a Factor<'a>) -> Option<Self> {
        let (pattern, owner) = (factor.pattern, &owners(factor, block.size())?);
        let terms = block.terms.iter().map(|&(row, col, value)| {
            let (a, b) = (pattern.place[row], pattern.place[col]);
            (owner[a.min(b)], (a.max(b) as u32, a.min(b) as u32, factor.side.sign() * value))
        });
        let sources = (0..).zip(&pattern.panels).flat_map(|(panel, columns)| {
            let runs = pattern.rows(columns).chunk_by(|&a, &b| owner[a as usize] == owner[b as usize]);
            runs.scan(0, move |skipped, run| {
                let source = Source { panel, skipped: *skipped, length: run.len() as u32 };
                *skipped += source.length;
                Some((owner[run[0] as usize], source))
            })
        });
        Some(Self {
            factor,
            terms: ByTarget::new(pattern.panels.len(), terms),
            sources: ByTarget::new(pattern.panels.len(), sources),
            local: vec![(usize::MAX, 0); block.size()],
            columns: Vec::new(),
            places: Vec::new(),
            product: Mat::new(),
        })
    }

    /// `None` if an entry falls outside the target's rows.
    fn form(&mut self, target: usize) -> Option<()> {
        let pattern = self.factor.pattern;
        let (panel, rows) = (&pattern.panels[target], pattern.rows(&pattern.panels[target]));
        rows.iter().enumerate().for_each(|(place, &row)| self.local[row as usize] = (target, place));
        self.columns.clear();
        self.columns.resize(rows.len() * panel.width, 0.0);
        let place = |local: &[(usize, usize)], row: u32| {
            Some(local[row as usize]).filter(|local| local.0 == target).map(|local| local.1)
        };
        for &(row, col, value) in self.terms.of(target) {
            self.columns[(col as usize - panel.first) * rows.len() + place(&self.local, row)?] += value;
        }
        (0..panel.width).for_each(|col| self.columns[col * (rows.len() + 1)] -= self.factor.shift);
        for index in 0..self.sources.of(target).len() {
            let source = self.sources.of(target)[index];
            let from = &pattern.panels[source.panel as usize];
            self.places.clear();
            for &row in &pattern.rows(from)[source.skipped as usize..] {
                self.places.push(place(&self.local, row)? as u32);
            }
            self.subtract(from, source, rows.len());
        }
        Some(())
    }

    /// Takes a panel's share of R·D·Rᵀ off the columns. A column's place is also that of its row.
    fn subtract(&mut self, from: &Panel, source: Source, height: usize) {
        let (skipped, length, places) = (source.skipped as usize, source.length as usize, &self.places);
        let pivots = &self.factor.pivots[from.first..][..from.width];
        let mut take_off = |col: usize, scale: f64, entries: &[f64]| {
            let column = &mut self.columns[places[col] as usize * height..][..height];
            factor::take_off(column, &places[col..], scale, &entries[col..]);
        };
        if from.width == 1 || from.width * length * places.len() < PRODUCT {
            for (inner, pivot) in pivots.iter().enumerate() {
                let entries = &self.factor.column(from, inner)[skipped..];
                (0..length).for_each(|col| take_off(col, entries[col] * pivot, entries));
            }
            return;
        }
        let tall = self.factor.matrix(from).subrows(skipped, places.len());
        let scaled = Mat::from_fn(from.width, length, |inner, col| tall[(col, inner)] * pivots[inner]);
        if self.product.nrows() < places.len() || self.product.ncols() < length {
            self.product =
                Mat::zeros(places.len().max(self.product.nrows()), length.max(self.product.ncols()));
        }
        matmul(
            self.product.submatrix_mut(0, 0, places.len(), length),
            Accum::Replace,
            tall,
            &scaled,
            1.0,
            self.factor.pattern.threads(),
        );
        (0..length).for_each(|col| take_off(col, 1.0, self.product.col_as_slice(col)));
    }

    /// Adds the magnitudes in the formed columns, and in their mirror image, to the sums of their rows.
    fn add_magnitudes(&self, target: usize, sums: &mut [f64]) {
        let rows = self.factor.pattern.rows(&self.factor.pattern.panels[target]);
        for (col, column) in self.columns.chunks(rows.len()).enumerate() {
            sums[rows[col] as usize] += column[col..].iter().map(|entry| entry.abs()).sum::<f64>();
            let below = rows[col + 1..].iter().zip(&column[col + 1..]);
            below.for_each(|(&row, entry)| sums[row as usize] += entry.abs());
        }
    }
}

/// The panel of each column. `None` unless the order is a permutation, the panels tile the columns, and the
/// rows of each ascend from its own.
fn owners(factor: &Factor, size: usize) -> Option<Vec<usize>> {
    let (pattern, mut taken, mut owner) = (factor.pattern, vec![false; size], Vec::with_capacity(size));
    let is_new = |&place: &usize| place < size && !std::mem::replace(&mut taken[place], true);
    (pattern.place.len() == size && pattern.place.iter().all(is_new)).then_some(())?;
    for (index, panel) in pattern.panels.iter().enumerate() {
        let rows = pattern.rows(panel);
        let own =
            rows.iter().take(panel.width).map(|&row| row as usize).eq(panel.first..panel.first + panel.width);
        let ascending = rows.is_sorted_by(|a, b| a < b) && (*rows.last()? as usize) < size;
        (own && ascending && panel.first == owner.len()).then_some(())?;
        owner.resize(owner.len() + panel.width, index);
    }
    (owner.len() == size).then_some(owner)
}

#[cfg(test)]
mod tests {
    use fdc_graph::Network;

    use super::super::factor::Pattern;
    use super::*;
    use crate::Blocks;
    use crate::block::Side;

    /// A ring with chords, whose factor has wide supernodes if there are many.
    fn ring(nodes: usize, chords: usize) -> Blocks {
        let ends =
            |u: usize, k: usize| [u, if k == 0 { (u + 1) % nodes } else { (u * u * k + 7 * k) % nodes }];
        let pairs = (0..nodes).flat_map(|u| (0..=chords).map(move |k| ends(u, k)));
        let edges: std::collections::BTreeSet<_> =
            pairs.filter(|[u, v]| u != v).map(|[u, v]| (u.min(v), u.max(v))).collect();
        let edges: Vec<_> = edges.into_iter().collect();
        let network = Network::new((0..nodes).map(|node| node.to_string()).collect(), &edges).unwrap();
        Blocks::new(&network, &[], &vec![0.01; edges.len()]).unwrap()
    }

    #[test]
    fn any_wrong_pivot_shows_in_the_bound() {
        for blocks in [ring(300, 0), ring(701, 12)] {
            let (block, pattern) = (&blocks.blocks[0], Pattern::new(&blocks.blocks[0]).unwrap());
            let mut factor = Factor::new(&pattern, Side::Slow);
            assert_eq!(factor.factorise(1e-6), Some(1));
            assert!(bound(block, &factor).unwrap() < 1e-11);
            for pivot in (0..block.size()).step_by(50) {
                factor.pivots[pivot] += 1e-6;
                assert!(bound(block, &factor).unwrap() >= 1e-6);
                factor.pivots[pivot] -= 1e-6;
            }
        }
    }
}
