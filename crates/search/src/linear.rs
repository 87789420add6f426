//! Null spaces, by Gauss and Jordan's elimination in a field.

use fdc_algebra::exact::{Element, Field};

use crate::Result;

/// A vector of a basis. It is 1 at its own place, and 0 at the places of the others.
#[derive(Clone)]
pub(crate) struct Vector<'f> {
    pub(crate) place: usize,
    pub(crate) entries: Vec<Element<'f>>,
}

/// A basis of the vectors that these rows of `width` entries take to zero. A row's pivot is the entry that ranks highest.
pub(crate) fn null_space<'f>(
    field: &'f Field,
    rows: &[Vec<Element<'f>>],
    width: usize,
    rank: impl Fn(usize, &Element) -> i64,
) -> Result<Vec<Vector<'f>>> {
    let cleared = |row: &[Element<'f>], (pivot, by): &(usize, Vec<Element<'f>>)| -> Vec<_> {
        row.iter().zip(by).map(|(entry, other)| entry - &row[*pivot] * other).collect()
    };
    let mut done: Vec<(usize, Vec<Element>)> = Vec::new();
    for row in rows {
        let row = done.iter().fold(row.clone(), |row, other| cleared(&row, other));
        let row: Vec<_> =
            row.into_iter().map(|entry| if entry.is_zero() { field.whole(0) } else { entry }).collect();
        let Some(pivot) =
            (0..width).filter(|&place| !row[place].is_zero()).max_by_key(|&place| rank(place, &row[place]))
        else {
            continue;
        };
        let recip = row[pivot].formal_recip()?;
        let new = (pivot, row.iter().map(|entry| entry * &recip).collect());
        done.iter_mut().for_each(|(_, other)| *other = cleared(other, &new));
        done.push(new);
    }
    let vector = |place: usize| {
        let mut entries: Vec<_> = (0..width).map(|other| field.whole((other == place).into())).collect();
        done.iter().for_each(|(pivot, row)| entries[*pivot] = -row[place].clone());
        Vector { place, entries }
    };
    Ok((0..width).filter(|place| done.iter().all(|(pivot, _)| pivot != place)).map(vector).collect())
}

/// Σ factor·vector. There must be a vector.
pub(crate) fn combination<'f>(vectors: &[Vector<'f>], factors: &[Element<'f>]) -> Vec<Element<'f>> {
    let zero = factors[0].field().whole(0);
    let entry = |place: usize| {
        vectors
            .iter()
            .zip(factors)
            .fold(zero.clone(), |sum, (vector, factor)| sum + &vector.entries[place] * factor)
    };
    (0..vectors[0].entries.len()).map(entry).collect()
}

/// The rank that keeps the numbers short.
pub(crate) fn shortest(_: usize, entry: &Element) -> i64 {
    -(entry.quotient().length() as i64)
}
