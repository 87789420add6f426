//! NumPy's `.npy`. Its header is a Python literal, and its numbers follow as they were in memory.

use super::array::{Array, Endian, Numbers, Scalar};
use super::literal;
use super::value::{Kind, Value};
use crate::{Error, Result, limits};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

fn broken(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("this is not a whole NumPy array of numbers ({cause}); save it again with numpy.save"))
}

pub(super) struct Npy<'a> {
    pub(super) shape: Vec<usize>,
    by_columns: bool,
    /// Such as `<f8`.
    kind: String,
    pub(super) data: &'a [u8],
}

impl<'a> Npy<'a> {
    pub(super) fn parse(bytes: &'a [u8]) -> Result<Self> {
        let (length, rest) = match bytes.strip_prefix(MAGIC) {
            Some([1, _, rest @ ..]) => rest.split_at_checked(2),
            Some([_, _, rest @ ..]) => rest.split_at_checked(4),
            _ => None,
        }
        .ok_or_else(|| broken("it has no header"))?;
        let parts = rest.split_at_checked(Endian::Little.unsigned(length) as usize);
        let (header, data) = parts.ok_or_else(|| broken("its header is cut short"))?;
        let header = String::from_utf8_lossy(header);
        let header = literal::parse(&header).map_err(|_| broken("its header is broken"))?.root;
        let size = |size: &Value| {
            let size =
                size.scalar().and_then(|size| size.parse().ok()).ok_or_else(|| broken("its shape is broken"));
            limits::check(size?, limits::EDGES, "rows")
        };
        let shape = header.get("shape").and_then(Value::list).ok_or_else(|| broken("it has no shape"))?;
        let kind = header.get("descr").and_then(Value::scalar).ok_or_else(|| broken("it holds records"))?;
        Ok(Self {
            shape: shape.iter().map(size).collect::<Result<_>>()?,
            by_columns: header
                .get("fortran_order")
                .is_some_and(|order| matches!(order.kind, Kind::Bool(true))),
            kind: kind.into(),
            data,
        })
    }

    pub(super) fn numbers(&self) -> Result<Numbers<'a>> {
        let numbers = |scalar, order, size: u8| {
            let endian = if order == b'>' { Endian::Big } else { Endian::Little };
            Numbers::new(self.data, scalar, usize::from(size.wrapping_sub(b'0')), endian)
        };
        match *self.kind.as_bytes() {
            [order, b'f', size] => numbers(Scalar::Float, order, size),
            [order, b'i', size] => numbers(Scalar::Signed, order, size),
            [order, b'u' | b'b', size] => numbers(Scalar::Unsigned, order, size),
            [_, b'O', ..] => return Err(broken("it holds pickled objects, which are never run")),
            _ => None,
        }
        .ok_or_else(|| broken(format!("its type is {:?}", self.kind)))
    }

    /// A vector is one column.
    pub(super) fn array(&self) -> Result<Array> {
        let numbers = self.numbers()?;
        let (rows, cols) = match self.shape[..] {
            [rows] => (rows, 1),
            [rows, cols] => (rows, cols),
            _ => return Err(broken(format!("it has {} dimensions, not 2", self.shape.len()))),
        };
        if (numbers.len() as u128) < rows as u128 * cols as u128 {
            return Err(broken("it is cut short"));
        }
        let mut array = Array::dense(rows, cols, numbers.digits())?;
        for place in 0..rows * cols {
            let (row, col) =
                if self.by_columns { (place % rows, place / rows) } else { (place / cols, place % cols) };
            array.add(row, col, numbers.get(place)?)?;
        }
        Ok(array.finish())
    }
}

pub(crate) fn read(bytes: &[u8]) -> Result<Array> {
    Npy::parse(bytes)?.array()
}
