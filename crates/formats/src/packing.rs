//! Compressed streams, and the names of binary files that are not read.

use std::io::{self, BufRead, BufWriter, Read, Write};

use bzip2::bufread::MultiBzDecoder;
use flate2::Compression;
use flate2::bufread::MultiGzDecoder;
use flate2::write::GzEncoder;
use lzma_rust2::XzReader;

use crate::{Error, Result, limits};

#[derive(Clone, Copy)]
pub(crate) enum Packing {
    Gzip,
    Bzip2,
    Xz,
}

impl Packing {
    pub(crate) fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', b'&', ..] => Some(Self::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            _ => None,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
        }
    }

    pub(crate) fn decoder<'a>(self, packed: impl BufRead + Send + 'a) -> Box<dyn Read + Send + 'a> {
        match self {
            Self::Gzip => Box::new(MultiGzDecoder::new(packed)),
            Self::Bzip2 => Box::new(MultiBzDecoder::new(packed)),
            Self::Xz => Box::new(XzReader::new_mem_limit(packed, true, (limits::BYTES >> 10) as u32)),
        }
    }

    pub(crate) fn unpack(self, packed: &[u8], limit: u64) -> Result<Vec<u8>> {
        drain(self.name(), limit, || self.decoder(packed))
    }
}

/// Packs by gzip whatever `fill` writes.
pub fn gzip(out: &mut dyn Write, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    // Digits pack little better at the higher levels, which take several times as long.
    let mut packer = BufWriter::new(GzEncoder::new(out, Compression::new(2)));
    fill(&mut packer)?;
    packer.into_inner()?.finish().map(drop)
}

/// All that a decoder gives. What is large is measured first, so that refusing a bomb takes little memory.
pub(crate) fn drain<'a>(
    name: &str,
    limit: u64,
    open: impl Fn() -> Box<dyn Read + Send + 'a>,
) -> Result<Vec<u8>> {
    const SMALL: u64 = 32 << 20;
    let broken =
        |error| Error::new(format!("the {name} data is broken or cut short ({error}); copy the file again"));
    let (mut decoder, mut bytes) = (open(), Vec::new());
    decoder.by_ref().take(SMALL).read_to_end(&mut bytes).map_err(broken)?;
    let more = io::copy(&mut decoder.take(limit), &mut io::sink()).map_err(broken)?;
    if more > 0 {
        limits::check_size_within(SMALL + more, limit)?;
        bytes = Vec::with_capacity((SMALL + more) as usize);
        open().read_to_end(&mut bytes).map_err(broken)?;
    }
    Ok(bytes)
}

const RESAVE: &str = "save the edges as CSV";
const UNPACK: &str = "unpack it first";

/// A place in a file, the bytes there, what they make it, and the way out.
const FOREIGN: [(usize, &[u8], &str, &str); 25] = [
    (0, b"MATLAB 7.3", "a MATLAB 7.3 file, which is HDF5", "save it again with `save -v7`"),
    (0, b"\x89HDF", "an HDF5 file", "save the matrix as .npy or .mtx"),
    (0, b"\x80\x02", "a Python pickle, which is never run", RESAVE),
    (0, b"\x80\x03", "a Python pickle, which is never run", RESAVE),
    (0, b"\x80\x04", "a Python pickle, which is never run", RESAVE),
    (0, b"\x80\x05", "a Python pickle, which is never run", RESAVE),
    (
        0,
        b"\xd0\xcf\x11\xe0",
        "an old or encrypted Office file, such as .xls",
        "save the sheet as .xlsx or CSV",
    ),
    (0, b"PAR1\x15", "a Parquet file", RESAVE),
    (0, b"ARROW1\0", "an Arrow or Feather file", RESAVE),
    (0, b"SQLite format 3\0", "an SQLite database", RESAVE),
    (0, b"X\n\0\0", "an R object", RESAVE),
    (0, b"RDX2\nX", "an R workspace", RESAVE),
    (0, b"RDX3\nX", "an R workspace", RESAVE),
    (0, b"%PDF-", "a PDF document", RESAVE),
    (0, b"{\\rtf", "an RTF document", "save it as plain text"),
    (0, b"\x89PNG", "a PNG picture", RESAVE),
    (0, b"\xff\xd8\xff", "a JPEG picture", RESAVE),
    (0, b"\xff\xfe\0\0", "UTF-32 text", "save it as UTF-8"),
    (0, b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (0, b"Rar!\x1a", "a RAR archive", UNPACK),
    (0, b"\x28\xb5\x2f\xfd", "Zstandard data", UNPACK),
    (0, b"\x04\x22\x4d\x18", "LZ4 data", UNPACK),
    (0, b"PK\x03\x04", "a zip archive or a workbook", UNPACK),
    (257, b"ustar\0", "a tar archive", UNPACK),
    (257, b"ustar  \0", "a tar archive", UNPACK),
];

/// Files inside a zip archive that tell what it is.
const FOREIGN_ZIPS: [(&str, &str, &str); 4] = [
    ("/data.pkl", "a PyTorch file, whose pickle is never run", "save the tensor with numpy.save"),
    ("META-INF/manifest.xml", "an OpenDocument file", "save the sheet as .xlsx or CSV"),
    ("xl/workbook.bin", "a binary workbook", "save the sheet as .xlsx or CSV"),
    ("word/document.xml", "a Word document", RESAVE),
];

pub(crate) fn refuse_foreign(bytes: &[u8]) -> Result<()> {
    let found = FOREIGN.iter().find(|kind| bytes.get(kind.0..).is_some_and(|rest| rest.starts_with(kind.1)));
    found.map_or(Ok(()), |(_, _, what, way_out)| Err(Error::new(format!("this is {what}; {way_out}"))))
}

pub(crate) fn refuse_foreign_zip(names: &[String]) -> Result<()> {
    let found = FOREIGN_ZIPS.iter().find(|kind| names.iter().any(|name| name.ends_with(kind.0)));
    found.map_or(Ok(()), |(_, what, way_out)| Err(Error::new(format!("this is {what}; {way_out}"))))
}
