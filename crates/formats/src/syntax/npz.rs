//! Zip archives of NumPy arrays: any that were saved together, or the parts of a SciPy sparse matrix.

use super::array::{Array, compressed};
use super::npy::Npy;
use super::zip::Archive;
use crate::{Error, Result, limits};

pub(crate) fn is_sparse(archive: &Archive) -> bool {
    ["format.npy", "shape.npy", "data.npy"].iter().all(|name| archive.has(name))
}

pub(crate) fn sparse(archive: &mut Archive) -> Result<Array> {
    let mut part = |name: &str| archive.read(&format!("{name}.npy"));
    let (format, shape, data) = (part("format")?, part("shape")?, part("data")?);
    let (shape, data) = (Npy::parse(&shape)?.numbers()?, Npy::parse(&data)?);
    if shape.len() != 2 {
        return Err(Error::new("the sparse array must have 2 dimensions; save a matrix"));
    }
    let values = data.numbers()?;
    let mut array = Array::sparse(shape.index(0)?, shape.index(1)?, values.digits())?;
    // The name is in bytes or in UTF-32.
    let format: Vec<u8> = Npy::parse(&format)?.data.iter().copied().filter(|&byte| byte != 0).collect();
    match &format[..] {
        b"csr" | b"csc" => {
            let (starts, indices) = (part("indptr")?, part("indices")?);
            compressed(
                Npy::parse(&starts)?.numbers()?,
                Npy::parse(&indices)?.numbers()?,
                |line, index, place| {
                    let (row, col) = if format == b"csr" { (line, index) } else { (index, line) };
                    array.add(row, col, values.get(place)?)
                },
            )?;
        }
        b"coo" => {
            let (rows, cols) = (part("row")?, part("col")?);
            let (rows, cols) = (Npy::parse(&rows)?.numbers()?, Npy::parse(&cols)?.numbers()?);
            for place in 0..values.len().max(rows.len()) {
                array.add(rows.index(place)?, cols.index(place)?, values.get(place)?)?;
            }
        }
        b"dia" => {
            let offsets = part("offsets")?;
            let offsets = Npy::parse(&offsets)?.numbers()?;
            for entry in data.array()?.entries {
                let (row, col) =
                    (f64::from(entry.col) - offsets.get(entry.row as usize)?, entry.col as usize);
                // Diagonals are padded to one length.
                if (0.0..array.rows as f64).contains(&row) && col < array.cols {
                    array.add(row as usize, col, entry.value)?;
                }
            }
        }
        _ => return Err(Error::new("this kind of sparse matrix is not read; save its `tocsr()`")),
    }
    Ok(array.finish())
}

/// The arrays that `numpy.savez` packs, by their names. One may be faulty, and others not.
pub(crate) fn arrays(archive: &mut Archive) -> Result<Vec<(String, Result<Array>)>> {
    let (mut arrays, mut entries) = (Vec::new(), 0);
    for name in archive.names() {
        let bytes = archive.read(&name)?;
        let file = Npy::parse(&bytes);
        // Scalars, text and stacks of matrices are saved beside a graph, and are none.
        if file.as_ref().is_ok_and(|file| (1..=2).contains(&file.shape.len()) && file.numbers().is_ok()) {
            let array = file?.array();
            entries += array.as_ref().map_or(0, |array| array.entries.len());
            limits::check(entries as u128, limits::EDGES, "entries")?;
            arrays.push((name.trim_end_matches(".npy").into(), array));
        }
    }
    Ok(arrays)
}
