//! NumPy arrays: a square matrix, or rows that are edges or positions.

use npyz::{DType, NpyFile, Order, TypeChar};

use super::number::Digits;
use super::{Purpose, ReadOptions, table};
use crate::draft::Layout;
use crate::{Draft, Error, Format, Result, limits};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

fn broken(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("this is not a whole NumPy array of numbers ({cause}); save it again with numpy.save"))
}

pub(super) fn read(bytes: &[u8], options: &ReadOptions, purpose: Purpose) -> Result<Draft> {
    check_header(bytes)?;
    let file = NpyFile::new(bytes).map_err(broken)?;
    let &[rows, cols] = file.shape() else {
        return Err(broken(format!("it has {} dimensions, not 2", file.shape().len())));
    };
    let (rows, cols, order) = (rows as usize, cols as usize, file.order());
    let (values, significant) = values(file)?;
    if values.iter().any(|value| !value.is_finite()) {
        return Err(Error::new("the array holds a NaN or an infinity; use 0 where there is no link"));
    }
    let entry = |row, col| values[if order == Order::C { row * cols + col } else { col * rows + row }];
    let digits = Digits { decimals: i32::MAX, significant };
    if rows > 3 && rows == cols && options.radius.is_none() {
        let mut draft = Draft::numbered(0, rows as u128)?;
        draft.layout = Layout::Matrix { labelled: false, mirrored: false };
        draft.digits = digits;
        for (row, col) in (0..rows).flat_map(|row| (0..cols).map(move |col| (row, col))) {
            if entry(row, col) != 0.0 {
                draft.push(0, (row, col), true, Some(entry(row, col)))?;
            }
        }
        return Ok(draft);
    }
    if cols > 3 || cols == 0 {
        return Err(Error::new(format!(
            "the array is {rows} by {cols}; give a square matrix, or one edge a row"
        )));
    }
    // A narrow array raises the same doubts as a table, so it is read as one.
    let mut text = String::new();
    for row in 0..rows {
        text.extend((0..cols).map(|col| format!("{} ", entry(row, col))));
        text.push('\n');
    }
    let format = options.format.filter(|&format| format != Format::Npy).unwrap_or(Format::Csv);
    let options = ReadOptions { header: Some(false), ..options.clone() };
    table::read(&text, format, &options, purpose).map(|mut draft| {
        draft.digits = digits;
        draft
    })
}

/// Bounds what the header's parser is given: it recurses on brackets, and multiplies the dimensions.
fn check_header(bytes: &[u8]) -> Result<()> {
    let (start, length) = match bytes {
        [_, _, _, _, _, _, 1, _, a, b, ..] => (10, u32::from_le_bytes([*a, *b, 0, 0])),
        [_, _, _, _, _, _, _, _, a, b, c, d, ..] => (12, u32::from_le_bytes([*a, *b, *c, *d])),
        _ => return Err(broken("it has no header")),
    };
    let header =
        bytes.get(start..start + length as usize).ok_or_else(|| broken("its header is cut short"))?;
    let header = String::from_utf8_lossy(header);
    if header.matches(['(', '[', '{']).count() > 2
        || header.matches(',').count() > 6
        || header.trim().len() > 200
    {
        return Err(broken("it holds records, or has more than 2 dimensions"));
    }
    let shape = header.split(['(', ')']).nth(1).unwrap_or("");
    let mut sizes =
        shape.split(',').map(|size| size.trim().trim_end_matches('L')).filter(|size| !size.is_empty());
    let entries = sizes.try_fold(1u128, |entries, size| {
        limits::check(size.parse().map_err(broken)?, limits::EDGES, "rows")
            .map(|size| entries.saturating_mul(size as u128))
    })?;
    if entries > bytes.len() as u128 { Err(broken("it is cut short")) } else { Ok(()) }
}

/// The entries, and the significant digits that their type holds.
fn values(file: NpyFile<&[u8]>) -> Result<(Vec<f64>, i32)> {
    fn widen<T: npyz::Deserialize>(file: NpyFile<&[u8]>, convert: fn(T) -> f64) -> Result<Vec<f64>> {
        file.data::<T>().map_err(broken)?.map(|value| value.map(convert).map_err(broken)).collect()
    }
    let DType::Plain(kind) = file.dtype() else { return Err(broken("it holds records")) };
    let values = match (kind.type_char(), kind.size_field()) {
        (TypeChar::Float, 4) => return Ok((widen::<f32>(file, f64::from)?, 6)),
        (TypeChar::Float, 8) => widen::<f64>(file, f64::from),
        (TypeChar::Bool, _) => widen::<bool>(file, f64::from),
        (TypeChar::Int, 1) => widen::<i8>(file, f64::from),
        (TypeChar::Int, 2) => widen::<i16>(file, f64::from),
        (TypeChar::Int, 4) => widen::<i32>(file, f64::from),
        (TypeChar::Int, 8) => widen::<i64>(file, |value| value as f64),
        (TypeChar::Uint, 1) => widen::<u8>(file, f64::from),
        (TypeChar::Uint, 2) => widen::<u16>(file, f64::from),
        (TypeChar::Uint, 4) => widen::<u32>(file, f64::from),
        (TypeChar::Uint, 8) => widen::<u64>(file, |value| value as f64),
        _ => Err(broken(format!("its type is {kind}"))),
    };
    Ok((values?, 16))
}
