//! Compressed streams, and the names of binary files that are not read.

use std::io::{self, BufRead, BufWriter, Read, Write};

use bzip2::bufread::MultiBzDecoder;
use flate2::Compression;
use flate2::bufread::GzDecoder;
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
            Self::Gzip => Box::new(Members(Some(GzDecoder::new(packed)))),
            Self::Bzip2 => Box::new(MultiBzDecoder::new(packed)),
            Self::Xz => Box::new(XzReader::new_mem_limit(packed, true, (limits::BYTES >> 10) as u32)),
        }
    }

    pub(crate) fn unpack(self, packed: &[u8], limit: u64) -> Result<Vec<u8>> {
        drain(self.name(), limit, || self.decoder(packed))
    }
}

/// The members of a gzip file, one after another. Tapes and block devices pad them with zeros, which gzip allows.
struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while let Some(mut member) = self.0.take_if(|_| !out.is_empty()) {
            if let length @ 1.. = member.read(out)? {
                self.0 = Some(member);
                return Ok(length);
            }
            let mut rest = member.into_inner();
            while rest.fill_buf()?.first() == Some(&0) {
                rest.consume(1);
            }
            self.0 = (!rest.fill_buf()?.is_empty()).then(|| GzDecoder::new(rest));
        }
        Ok(0)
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
const PICKLE: &str = "a Python pickle, which is never run";
const PACKED: &str = "packed by 7-Zip, RAR, Zstandard, LZ4 or zip";
const UNPACK: &str = "unpack it first";

/// How a file may open, what that makes it, and the way out.
const FOREIGN: [(&[&[u8]], &str, &str); 12] = [
    (&[b"MATLAB 7.3"], "a MATLAB 7.3 file, which is HDF5", "save it again with `save -v7`"),
    (&[b"\x89HDF"], "an HDF5 file", "save the matrix as .npy or .mtx"),
    (&[b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"], PICKLE, RESAVE),
    (
        &[b"(lp0\n", b"(dp0\n", b"(lp1\n", b"(dp1\n", b"ccopy_reg\n", b"cnumpy.core.", b"cnumpy._core."],
        PICKLE,
        RESAVE,
    ),
    (&[b"\xd0\xcf\x11\xe0"], "an old or encrypted Office file, such as .xls", "save the sheet as .xlsx"),
    (&[b"PAR1\x15", b"ARROW1\0"], "a Parquet, Arrow or Feather file", RESAVE),
    (&[b"SQLite format 3\0"], "an SQLite database", RESAVE),
    (&[b"X\n\0\0", b"RDX2\nX", b"RDX3\nX"], "an R object or workspace", RESAVE),
    (&[b"%PDF-", b"{\\rtf"], "a PDF or RTF document", RESAVE),
    (&[b"\x89PNG", b"\xff\xd8\xff"], "a PNG or JPEG picture", RESAVE),
    (&[b"\xff\xfe\0\0"], "UTF-32 text", "save it as UTF-8"),
    (&[b"7z\xbc\xaf", b"Rar!\x1a", b"\x28\xb5\x2f\xfd", b"\x04\x22\x4d\x18", b"PK\x03\x04"], PACKED, UNPACK),
];

/// Files inside a zip archive that tell what it is.
const FOREIGN_ZIPS: [(&str, &str, &str); 4] = [
    ("/data.pkl", "a PyTorch file, whose pickle is never run", "save the tensor with numpy.save"),
    ("META-INF/manifest.xml", "an OpenDocument file", "save the sheet as .xlsx or CSV"),
    ("xl/workbook.bin", "a binary workbook", "save the sheet as .xlsx or CSV"),
    ("word/document.xml", "a Word document", RESAVE),
];

pub(crate) fn refuse_foreign(bytes: &[u8]) -> Result<()> {
    if matches!(bytes.get(257..263), Some(b"ustar\0" | b"ustar ")) && bytes.contains(&0) {
        return Err(Error::new(format!("this is a tar archive; {UNPACK}")));
    }
    let found = FOREIGN.iter().find(|kind| kind.0.iter().any(|opening| bytes.starts_with(opening)));
    found.map_or(Ok(()), |(_, what, way_out)| Err(Error::new(format!("this is {what}; {way_out}"))))
}

pub(crate) fn refuse_foreign_zip(names: &[String]) -> Result<()> {
    let found = FOREIGN_ZIPS.iter().find(|kind| names.iter().any(|name| name.ends_with(kind.0)));
    found.map_or(Ok(()), |(_, what, way_out)| Err(Error::new(format!("this is {what}; {way_out}"))))
}
