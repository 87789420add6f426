//! NumPy's `.npy`. Its header is a Python literal, and its items follow as they were in memory.
//!
//! The header goes through our own parser, which bounds its depth, and takes the `6L` that Python 2 wrote.

use npyz::{Endianness, TypeChar, TypeStr};

use super::array::{Array, Numbers, unsigned};
use super::literal;
use super::table::{Cells, Table};
use super::value::{Kind, Value};
use crate::{Error, Result, limits};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

fn broken(cause: impl std::fmt::Display) -> Error {
    Error::new(format!(
        "this NumPy array cannot be read, since {cause}; save one array of numbers or of names"
    ))
}

pub(crate) struct Npy<'a> {
    pub(crate) shape: Vec<usize>,
    by_columns: bool,
    /// The name, the type and the bytes of each field of an item. A plain item has one field, with no name.
    fields: Vec<(String, TypeStr, usize)>,
    data: &'a [u8],
}

impl<'a> Npy<'a> {
    pub(crate) fn parse(bytes: &'a [u8]) -> Result<Self> {
        let (length, rest) = match bytes.strip_prefix(MAGIC) {
            Some([version, _, rest @ ..]) => rest.split_at_checked(if *version == 1 { 2 } else { 4 }),
            _ => None,
        }
        .ok_or_else(|| broken("it has no header"))?;
        let parts = rest.split_at_checked(unsigned(length, Endianness::Little) as usize);
        let (header, data) = parts.ok_or_else(|| broken("its header is cut short"))?;
        let header = literal::parse(&String::from_utf8_lossy(header))
            .ok()
            .and_then(|header| Self::of(&header.root, data));
        let file =
            header.ok_or_else(|| broken("its header is broken, or it holds objects, which are never run"))?;
        file.shape
            .iter()
            .try_for_each(|&size| limits::check(size as u128, limits::EDGES, "rows").map(drop))?;
        match file
            .shape
            .iter()
            .fold(file.item_bytes(), |bytes, &size| bytes.saturating_mul(size))
            .cmp(&data.len())
        {
            std::cmp::Ordering::Greater => Err(broken("it is cut short")),
            std::cmp::Ordering::Less => Err(broken("more data follows it")),
            std::cmp::Ordering::Equal => Ok(file),
        }
    }

    fn of(header: &Value, data: &'a [u8]) -> Option<Self> {
        let field = |name: &str, kind: &Value| {
            let kind: TypeStr =
                kind.scalar()?.parse().ok().filter(|kind: &TypeStr| !kind.uses_pickled_array())?;
            Some((
                name.into(),
                kind.clone(),
                kind.num_bytes().filter(|bytes| (1..=limits::BYTES).contains(bytes))?,
            ))
        };
        let named =
            |entry: &Value| if let [name, kind] = entry.list()? { field(name.scalar()?, kind) } else { None };
        let kind = header.get("descr")?;
        Some(Self {
            shape: header
                .get("shape")?
                .list()?
                .iter()
                .map(|size| size.scalar()?.parse().ok())
                .collect::<Option<_>>()?,
            by_columns: matches!(header.get("fortran_order")?.kind, Kind::Bool(true)),
            fields: kind
                .list()
                .map_or_else(|| Some(vec![field("", kind)?]), |all| all.iter().map(named).collect())?,
            data,
        })
        .filter(|file| !file.fields.is_empty())
    }

    pub(crate) fn is_text(&self) -> bool {
        self.fields.len() == 1 && self.numbers().is_err()
    }

    fn item_bytes(&self) -> usize {
        self.fields.iter().map(|field| field.2).sum()
    }

    /// Its items, unless they are text or records.
    pub(crate) fn numbers(&self) -> Result<Numbers<'a>> {
        let (name, kind, size) = &self.fields[0];
        let numbers = Numbers::new(self.data, kind.type_char(), *size, kind.endianness());
        numbers.filter(|_| name.is_empty()).ok_or_else(|| broken(format!("its type is {kind}")))
    }

    /// The place of each item, row by row. A vector is one column, and so is a scalar.
    fn rows(&self) -> Result<impl Iterator<Item = impl Iterator<Item = usize>>> {
        if self.shape.len() > 2 {
            return Err(broken(format!("it has {} dimensions, not 2", self.shape.len())));
        }
        let [rows, cols] = self.sides();
        let [down, across] = if self.by_columns { [1, rows] } else { [cols, 1] };
        Ok((0..rows).map(move |row| (0..cols).map(move |col| row * down + col * across)))
    }

    fn sides(&self) -> [usize; 2] {
        [0, 1].map(|axis| self.shape.get(axis).copied().unwrap_or(1))
    }

    pub(crate) fn array(&self) -> Result<Array> {
        let (numbers, [rows, cols]) = (self.numbers()?, self.sides());
        let mut array = Array::dense(rows, cols, numbers.digits())?;
        for (row, places) in self.rows()?.enumerate() {
            places.enumerate().try_for_each(|(col, place)| array.add(row, col, numbers.get(place)?))?;
        }
        Ok(array)
    }

    /// Its text, or its records below the names of their fields.
    pub(crate) fn table(&self) -> Result<Table> {
        let mut table = Table::new(Cells::Typed);
        let is_padding = |kind: &TypeStr| self.fields.len() > 1 && kind.type_char() == TypeChar::RawData;
        if !self.fields[0].0.is_empty() {
            self.fields.iter().filter(|field| !is_padding(&field.1)).for_each(|field| table.push(&field.0));
            table.end_row(0).map(|()| table.header = Some(true))?;
        }
        for places in self.rows()? {
            for mut item in places.map(|place| &self.data[place * self.item_bytes()..]) {
                for (_, kind, size) in &self.fields {
                    let bytes = item.split_off(..*size).unwrap_or_default();
                    if !is_padding(kind) {
                        table.push(&text(bytes, kind)?);
                    }
                }
            }
            table.end_row(0)?;
        }
        Ok(table)
    }
}

fn text(bytes: &[u8], kind: &TypeStr) -> Result<String> {
    let letter = |code| char::from_u32(unsigned(code, kind.endianness()) as u32);
    let text = match kind.type_char() {
        TypeChar::UnicodeStr => bytes.chunks(4).map(letter).collect(),
        TypeChar::ByteStr => String::from_utf8(bytes.into()).ok(),
        other => Numbers::new(bytes, other, bytes.len(), kind.endianness())
            .map(|one| one.get(0))
            .transpose()?
            .map(|x| x.to_string()),
    };
    text.map(|text| text.trim_end_matches('\0').into())
        .ok_or_else(|| broken(format!("it has an item of the type {kind}")))
}
