//! A two-dimensional array of numbers, as its nonzero entries.

use npyz::{Endianness, TypeChar};

use super::table::{Cells, Table};
use crate::number::{Digits, LARGEST_WHOLE};
use crate::{Error, Result, limits};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub(crate) row: u32,
    pub(crate) col: u32,
    pub(crate) value: f64,
}

#[derive(Debug)]
pub(crate) struct Array {
    pub(crate) rows: usize,
    pub(crate) cols: usize,
    /// By rows, once it is [finished](Self::finish).
    pub(crate) entries: Vec<Entry>,
    pub(crate) digits: Digits,
    /// Whether the file stores only the nonzero entries. Such an array is no table of edges.
    pub(crate) sparse: bool,
    /// The number that the file shows for its first row.
    pub(crate) first: usize,
}

impl Array {
    pub(crate) fn dense(rows: usize, cols: usize, digits: Digits) -> Result<Self> {
        limits::check(rows.max(cols) as u128, limits::EDGES, "rows")?;
        Ok(Self { rows, cols, entries: Vec::new(), digits, sparse: false, first: 0 })
    }

    pub(crate) fn sparse(rows: usize, cols: usize, digits: Digits) -> Result<Self> {
        Ok(Self { sparse: true, ..Self::dense(rows, cols, digits)? })
    }

    pub(crate) fn add(&mut self, row: usize, col: usize, value: f64) -> Result<()> {
        if !value.is_finite() {
            return Err(Error::new("the array holds a NaN or an infinity; use 0 where there is no link"));
        }
        if row >= self.rows || col >= self.cols {
            let (rows, cols) = (self.rows, self.cols);
            return Err(Error::new(format!(
                "an entry lies outside the {rows} by {cols} array; save it again"
            )));
        }
        if value != 0.0 {
            limits::check(self.entries.len() as u128 + 1, limits::EDGES, "entries")?;
            self.entries.push(Entry { row: row as u32, col: col as u32, value });
        }
        Ok(())
    }

    /// Sorts the entries, and sums those at one place, as SciPy does.
    pub(crate) fn finish(mut self) -> Self {
        self.entries.sort_by_key(|entry| (entry.row, entry.col));
        self.entries.dedup_by(|next, kept| {
            let same = (next.row, next.col) == (kept.row, kept.col);
            kept.value += if same { next.value } else { 0.0 };
            same
        });
        self.entries.retain(|entry| entry.value != 0.0);
        self
    }

    pub(crate) fn to_table(&self) -> Result<Table> {
        limits::check_size(self.rows as u64 * self.cols as u64)?;
        let mut table = Table::new(Cells::Typed);
        table.header = Some(false);
        let mut entries = self.entries.iter().peekable();
        for row in (0..self.rows as u32).take_while(|_| self.cols > 0) {
            for col in 0..self.cols as u32 {
                match entries.next_if(|entry| (entry.row, entry.col) == (row, col)) {
                    Some(entry) => table.push(&entry.value.to_string()),
                    None => table.push("0"),
                }
            }
            table.end_row(0)?;
        }
        Ok(table)
    }
}

/// The whole number in up to eight bytes.
pub(crate) fn unsigned(bytes: &[u8], order: Endianness) -> u64 {
    let append = |value: u64, &byte: &u8| value << 8 | u64::from(byte);
    if order == Endianness::Big { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
}

/// Numbers as a binary file stores them. They are decoded one at a time, since most are zeros.
#[derive(Clone, Copy)]
pub(crate) struct Numbers<'a> {
    pub(crate) bytes: &'a [u8],
    kind: TypeChar,
    size: usize,
    order: Endianness,
}

impl<'a> Numbers<'a> {
    /// `None` for a type that is no real number, or is wider than a double.
    pub(crate) fn new(bytes: &'a [u8], kind: TypeChar, size: usize, order: Endianness) -> Option<Self> {
        let is_real = matches!(kind, TypeChar::Bool | TypeChar::Int | TypeChar::Uint | TypeChar::Float);
        (is_real && matches!(size, 1 | 2 | 4 | 8)).then_some(Self { bytes, kind, size, order })
    }

    pub(crate) fn len(self) -> usize {
        self.bytes.len() / self.size
    }

    pub(crate) fn digits(self) -> Digits {
        match (self.kind, self.size) {
            (TypeChar::Float, 2) => Digits::HALF,
            (TypeChar::Float, 4) => Digits::SINGLE,
            _ => Digits::DOUBLE,
        }
    }

    pub(crate) fn get(self, place: usize) -> Result<f64> {
        let short = || Error::new("the array has fewer entries than it promises; the file may be cut short");
        let bytes = self.bytes.chunks_exact(self.size).nth(place).ok_or_else(short)?;
        let (bits, unused) = (unsigned(bytes, self.order), 64 - 8 * self.size);
        let integer = match (self.kind, self.size) {
            (TypeChar::Float, 2) => return Ok(half::f16::from_bits(bits as u16).into()),
            (TypeChar::Float, 4) => return Ok(f32::from_bits(bits as u32).into()),
            (TypeChar::Float, _) => return Ok(f64::from_bits(bits)),
            (TypeChar::Int, _) => i128::from((bits << unused) as i64 >> unused),
            _ => i128::from(bits),
        };
        let inexact =
            || Error::new(format!("{integer} is too large to be held exactly; save the array as text"));
        (integer.abs() <= LARGEST_WHOLE as i128).then_some(integer as f64).ok_or_else(inexact)
    }

    /// An index or a size. A negative one is past every bound.
    pub(crate) fn index(self, place: usize) -> Result<usize> {
        self.get(place).map(|value| if value < 0.0 { usize::MAX } else { value as usize })
    }
}

/// Visits (line, index, place) for each entry of a matrix in compressed rows or columns.
pub(crate) fn compressed(
    starts: Numbers,
    indices: Numbers,
    mut visit: impl FnMut(usize, usize, usize) -> Result<()>,
) -> Result<()> {
    for line in 0..starts.len().saturating_sub(1) {
        let (start, end) = (starts.index(line)?, starts.index(line + 1)?);
        if end < start {
            return Err(Error::new("the sparse matrix is broken, since its offsets fall; save it again"));
        }
        (start..end).try_for_each(|place| visit(line, indices.index(place)?, place))?;
    }
    Ok(())
}
