//! MATLAB's level 5 `.mat` files, which `save` writes by default: numeric and sparse arrays, in structs too.

use flate2::read::ZlibDecoder;
use npyz::{Endianness, TypeChar};

use super::array::{Array, Numbers, compressed, unsigned};
use crate::number::Digits;
use crate::{Error, Result, limits, packing};

const HEADER: usize = 128;

// The types of elements.
const MATRIX: u64 = 14;
const COMPRESSED: u64 = 15;

// The classes of arrays, and two of their flags.
const CELL: usize = 1;
const STRUCT: usize = 2;
const SPARSE: usize = 5;
const DOUBLE: usize = 6;
const SINGLE: usize = 7;
const UINT64: usize = 15;
const LOGICAL: usize = 0x200;
const COMPLEX: usize = 0x800;

pub(crate) fn is_mat(bytes: &[u8]) -> bool {
    matches!(bytes.get(HEADER - 4..HEADER), Some(b"\x00\x01IM" | b"\x01\x00MI"))
}

fn broken() -> Error {
    Error::new("the MATLAB file is broken or cut short; save it again")
}

/// Each real two-dimensional array by its name, which is `s.field` in a struct. One may be faulty, and others not.
pub(crate) fn variables(bytes: &[u8]) -> Result<Vec<(String, Result<Array>)>> {
    let rest = bytes.get(HEADER..).filter(|_| is_mat(bytes)).ok_or_else(broken)?;
    let endian = if bytes[HEADER - 1] == b'M' { Endianness::Little } else { Endianness::Big };
    let (mut file, mut found, mut size) = (Elements { rest, endian }, Found::default(), 0);
    while !file.rest.is_empty() {
        match file.next()? {
            (COMPRESSED, packed) => {
                let unpacked =
                    packing::drain("zlib", limits::BYTES as u64, || Box::new(ZlibDecoder::new(packed)))?;
                size += unpacked.len() as u64;
                limits::check_size(size)?;
                found.matrix(Elements { rest: &unpacked, endian }.inner()?, None, 0)?;
            }
            (MATRIX, rest) => found.matrix(Elements { rest, endian }, None, 0)?,
            _ => return Err(broken()),
        }
    }
    Ok(found.variables)
}

/// A run of elements, each a type, a length and its bytes.
#[derive(Clone)]
struct Elements<'a> {
    rest: &'a [u8],
    endian: Endianness,
}

impl<'a> Elements<'a> {
    fn next(&mut self) -> Result<(u64, &'a [u8])> {
        let (tag, rest) = self.rest.split_at_checked(8).ok_or_else(broken)?;
        let kind = unsigned(&tag[..4], self.endian);
        // Up to four bytes fit in the tag itself.
        if kind >> 16 > 0 {
            self.rest = rest;
            return Ok((kind & 0xffff, tag[4..].get(..kind as usize >> 16).ok_or_else(broken)?));
        }
        let length = unsigned(&tag[4..], self.endian) as usize;
        let content = rest.get(..length).ok_or_else(broken)?;
        let padded = if kind == COMPRESSED { length } else { length.next_multiple_of(8) };
        self.rest = rest.get(padded..).unwrap_or_default();
        Ok((kind, content))
    }

    fn inner(&mut self) -> Result<Self> {
        Ok(Self { rest: self.next()?.1, endian: self.endian })
    }

    fn numbers(&mut self) -> Result<Numbers<'a>> {
        let (kind, bytes) = self.next()?;
        let (scalar, size) = match kind {
            1 | 3 | 5 => (TypeChar::Int, 1 << (kind / 2)),
            2 | 4 | 6 => (TypeChar::Uint, 1 << (kind / 2 - 1)),
            7 => (TypeChar::Float, 4),
            9 => (TypeChar::Float, 8),
            12 => (TypeChar::Int, 8),
            13 => (TypeChar::Uint, 8),
            _ => return Err(broken()),
        };
        Numbers::new(bytes, scalar, size, self.endian).ok_or_else(broken)
    }
}

#[derive(Default)]
struct Found {
    variables: Vec<(String, Result<Array>)>,
    entries: usize,
}

impl Found {
    fn matrix(&mut self, mut parts: Elements, field: Option<String>, depth: usize) -> Result<()> {
        limits::check_nesting(depth)?;
        // An empty field has no parts at all.
        let flags = if parts.rest.is_empty() { 0 } else { parts.numbers()?.index(0)? };
        let class = flags & 0xff;
        if !matches!(class, CELL | STRUCT | SPARSE..=UINT64) {
            return Ok(());
        }
        let (shape, name) = (parts.numbers()?, parts.next()?.1);
        let name = field.unwrap_or_else(|| identifier(name));
        let (rows, cols) = (shape.index(0)?, shape.index(1)?);
        // The data of objects is kept in an array that has no name.
        if shape.len() != 2 || name.is_empty() {
            return Ok(());
        }
        let array = match class {
            STRUCT if (rows, cols) == (1, 1) => return self.fields(parts, &name, depth),
            // These may be the graph, so no other variable is taken for it unasked.
            CELL if rows.max(cols) > 1 && holds_numbers(parts.clone()) => {
                Err(Error::new("a cell array is not read; save the links as a matrix"))
            }
            _ if flags & COMPLEX != 0 && rows == cols && rows > 1 => {
                Err(Error::new("a complex matrix is not read; save its `abs`"))
            }
            _ if matches!(class, CELL | STRUCT) || flags & COMPLEX != 0 => return Ok(()),
            SPARSE => Array::sparse(rows, cols, Digits::DOUBLE).and_then(|array| sparse(array, parts, flags)),
            SINGLE => Array::dense(rows, cols, Digits::SINGLE).and_then(|array| dense(array, parts)),
            _ => Array::dense(rows, cols, Digits::DOUBLE).and_then(|array| dense(array, parts)),
        };
        self.entries += name.len() + array.as_ref().map_or(0, |array| array.entries.len());
        limits::check(self.entries as u128, limits::EDGES, "entries")?;
        self.variables.push((name, array));
        Ok(())
    }

    fn fields(&mut self, mut parts: Elements, name: &str, depth: usize) -> Result<()> {
        let length = parts.numbers()?.index(0)?.max(1);
        parts.next()?.1.chunks(length).try_for_each(|field| {
            self.matrix(parts.inner()?, Some(format!("{name}.{}", identifier(field))), depth + 1)
        })
    }
}

/// Whether the first of these cells is a numeric array, and not a label.
fn holds_numbers(mut cells: Elements) -> bool {
    let flags = cells.inner().and_then(|mut first| first.numbers()?.index(0));
    flags.is_ok_and(|flags| matches!(flags & 0xff, DOUBLE..=UINT64))
}

/// MATLAB's names have at most 63 characters.
fn identifier(bytes: &[u8]) -> String {
    bytes.iter().take(63).take_while(|&&byte| byte != 0).map(|&byte| char::from(byte)).collect()
}

fn dense(mut array: Array, mut parts: Elements) -> Result<Array> {
    let (values, rows) = (parts.numbers()?, array.rows);
    (0..rows.saturating_mul(array.cols))
        .try_for_each(|place| array.add(place % rows, place / rows, values.get(place)?))?;
    Ok(array.finish())
}

fn sparse(mut array: Array, mut parts: Elements, flags: usize) -> Result<Array> {
    let (rows, starts, mut values) = (parts.numbers()?, parts.numbers()?, parts.numbers()?);
    // MATLAB gives each value of a logical matrix one byte, whichever type it names.
    if flags & LOGICAL != 0 && values.len() < starts.index(array.cols)? {
        values = Numbers::new(values.bytes, TypeChar::Bool, 1, parts.endian).ok_or_else(broken)?;
    }
    compressed(starts, rows, |col, row, place| array.add(row, col, values.get(place)?))?;
    Ok(array.finish())
}

/// A file that holds one square matrix of doubles, given by its columns.
pub(crate) fn write(name: char, size: usize, columns: impl Iterator<Item = Vec<f64>>) -> Vec<u8> {
    let mut out = format!("{:<116}", "MATLAB 5.0 MAT-file, written by fdc").into_bytes();
    out.extend([0; 8].iter().chain(b"\x00\x01IM"));
    let (side, bytes) = (size as u32, 8 * (size * size) as u32);
    let (int8, int32, uint32, double) = (1, 5, 6, 9);
    let tags = [
        [MATRIX as u32, 48 + bytes],
        [uint32, 8],
        [DOUBLE as u32, 0],
        [int32, 8],
        [side, side],
        [1 << 16 | int8, name.into()],
        [double, bytes],
    ];
    out.extend(tags.as_flattened().iter().flat_map(|word| word.to_le_bytes()));
    out.extend(columns.flatten().flat_map(f64::to_le_bytes));
    out
}
