//! Close pairs among points in space.

use rustc_hash::FxHashMap;

use crate::{Result, limits};

pub(crate) type Point = [f64; 3];

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1]).hypot(a[2] - b[2])
}

/// The pairs (i, j), i < j, at most `radius` apart, in order. A grid makes this linear in the output.
pub(crate) fn pairs_within(points: &[Point], radius: f64) -> Result<Vec<(usize, usize)>> {
    // Decimal coordinates are rounded when read; a pair exactly `radius` apart on paper must be kept.
    let extent = points.iter().flatten().fold(radius, |most, x| x.abs().max(most));
    let reach = radius + 8.0 * f64::EPSILON * extent;
    let cell_of = |point: Point| point.map(|x| (x / (1.25 * reach)).floor() as i64);
    let depth = i64::from(points.iter().any(|point| point[2] != 0.0));
    let mut grid: FxHashMap<[i64; 3], Vec<usize>> = FxHashMap::default();
    let mut pairs = Vec::new();
    for (j, &point) in points.iter().enumerate() {
        let [x, y, z] = cell_of(point);
        for (dx, dy) in (-1..=1).flat_map(|dx| (-1..=1).map(move |dy| (dx, dy))) {
            let near = (-depth..=depth).filter_map(|dz| grid.get(&[x + dx, y + dy, z + dz])).flatten();
            pairs.extend(near.filter(|&&i| distance(points[i], point) <= reach).map(|&i| (i, j)));
        }
        limits::check(pairs.len() as u128, limits::EDGES, "edges")?;
        grid.entry([x, y, z]).or_default().push(j);
    }
    pairs.sort_unstable();
    Ok(pairs)
}
