//! The parts of a workbook, and of a SciPy matrix. They are zipped here, since a checksum would stop every mutation.

#![no_main]

use std::io::{Cursor, Write};

use fdc_formats::read::{ReadOptions, network_from_bytes};
use zip::write::SimpleFileOptions;

const WORKBOOK: [&str; 4] =
    ["xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/sharedStrings.xml", "xl/sheet.xml"];
const SPARSE: [&str; 5] = ["format.npy", "shape.npy", "data.npy", "indptr.npy", "indices.npy"];
/// The byte between two parts.
const BETWEEN: u8 = 0xfe;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let names = if bytes.starts_with(b"<") { &WORKBOOK[..] } else { &SPARSE[..] };
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, part) in names.iter().zip(bytes.split(|&byte| byte == BETWEEN)) {
        let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        archive.start_file(*name, stored).unwrap();
        archive.write_all(part).unwrap();
    }
    _ = network_from_bytes(&archive.finish().unwrap().into_inner(), "".as_ref(), &ReadOptions::default());
});
