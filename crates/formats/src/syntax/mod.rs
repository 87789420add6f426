//! Bytes to rows of cells, arrays or nested values. Nothing here decides what they mean.

pub(crate) mod array;
pub(crate) mod console;
pub(crate) mod delimited;
pub(crate) mod dot;
pub(crate) mod links;
pub(crate) mod literal;
pub(crate) mod markdown;
pub(crate) mod mat;
pub(crate) mod npy;
pub(crate) mod npz;
pub(crate) mod quoting;
pub(crate) mod scanner;
pub(crate) mod separator;
pub(crate) mod stated;
mod string;
pub(crate) mod table;
pub(crate) mod value;
pub(crate) mod workbook;
pub(crate) mod xml;
pub(crate) mod yaml;
pub(crate) mod zip;
