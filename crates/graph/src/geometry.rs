//! Close pairs among points in space.

use crate::{Result, limits};

/// A point in space. One in a plane ends in 0.
pub type Point = [f64; 3];

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1]).hypot(a[2] - b[2])
}

/// The pairs (i, j), i < j, at most `radius` apart, in order. A grid makes this linear in the output.
pub fn pairs_within(points: &[Point], radius: f64) -> Result<Vec<(usize, usize)>> {
    wanted_pairs_within(points, radius, |_, _| true)
}

/// Those of them that are `wanted`, which must not depend on the order of the two.
pub(crate) fn wanted_pairs_within(
    points: &[Point],
    radius: f64,
    wanted: impl Fn(usize, usize) -> bool,
) -> Result<Vec<(usize, usize)>> {
    // Decimal coordinates are rounded when read; a pair exactly `radius` apart on paper must be kept.
    let extent = points.iter().flatten().fold(radius, |most, x| x.abs().max(most));
    let reach = radius + 8.0 * f64::EPSILON * extent;
    let cell_of = |point: Point| point.map(|x| (x / (1.25 * reach)).floor() as i64);
    // Sorted by cell, points that are close in space are close in memory.
    let mut grid: Vec<_> = points.iter().enumerate().map(|(i, &point)| (cell_of(point), i, point)).collect();
    grid.sort_unstable_by_key(|entry| entry.0);
    let (mut pairs, mut starts) = (Vec::new(), [0; 5]);
    for (place, &([x, y, z], j, point)) in grid.iter().enumerate() {
        // Earlier points lie in five of the nine columns of cells around. Each is a run of the grid that only moves on.
        for (column, start) in (0..).zip(&mut starts) {
            let [first, last] = [z - 1, z + 1].map(|z| [x + column / 3 - 1, y + column % 3 - 1, z]);
            *start += grid[*start..place].iter().take_while(|entry| entry.0 < first).count();
            let near = grid[*start..place].iter().take_while(|entry| entry.0 <= last);
            let close = near.filter(|&&(_, i, other)| wanted(i, j) && distance(other, point) <= reach);
            pairs.extend(close.map(|&(_, i, _)| (i.min(j), i.max(j))));
        }
        limits::check(pairs.len() as u128, limits::EDGES, "edges")?;
    }
    pairs.sort_unstable();
    Ok(pairs)
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn the_grid_finds_the_pairs_that_trying_all_would() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        for (dimensions, radius) in (1..=3).flat_map(|d| [0.01, 0.2, 0.7, 5.0].map(|radius| (d, radius))) {
            let mut coordinate = |axis| if axis < dimensions { random.random_range(-1.0..1.0) } else { 0.0 };
            let points: Vec<Point> = (0..200).map(|_| std::array::from_fn(&mut coordinate)).collect();
            let all = (0..200).flat_map(|i| (i + 1..200).map(move |j| (i, j)));
            let close: Vec<_> = all.filter(|&(i, j)| distance(points[i], points[j]) <= radius).collect();
            assert_eq!(pairs_within(&points, radius).unwrap(), close, "{dimensions} {radius}");
        }
    }
}
