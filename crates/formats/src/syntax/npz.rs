//! SciPy's sparse matrices, each of which is a zip archive of NumPy arrays.

use super::array::{Array, compressed};
use super::npy::Npy;
use super::zip::Archive;
use crate::{Error, Result};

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
    let format = Npy::parse(&format)?.table()?;
    let format = format.rows().first().map_or("", |row| row.cell(0));
    match format {
        "csr" | "csc" => {
            let (starts, indices) = (part("indptr")?, part("indices")?);
            compressed(
                Npy::parse(&starts)?.numbers()?,
                Npy::parse(&indices)?.numbers()?,
                |line, index, place| {
                    let (row, col) = if format == "csr" { (line, index) } else { (index, line) };
                    array.add(row, col, values.get(place)?)
                },
            )?;
        }
        "coo" => {
            let (rows, cols) = (part("row")?, part("col")?);
            let (rows, cols) = (Npy::parse(&rows)?.numbers()?, Npy::parse(&cols)?.numbers()?);
            for place in 0..values.len().max(rows.len()) {
                array.add(rows.index(place)?, cols.index(place)?, values.get(place)?)?;
            }
        }
        "dia" => {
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
