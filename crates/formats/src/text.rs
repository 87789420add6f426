//! The one way in for text: size limit, gzip, encodings and line ends.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytes;
use flate2::read::MultiGzDecoder;

use crate::error::quoted;
use crate::{Error, Fault, Result, limits};

const GZIP: &[u8] = &[0x1f, 0x8b];

/// Reads a text file, or standard input for `-`. A guessed encoding gets a note.
pub fn read(path: &Path, notes: &mut Vec<String>) -> Result<String> {
    load(path)
        .and_then(unpack)
        .and_then(|bytes| decode(bytes, None, notes))
        .map_err(|e| e.in_file(display(path)))
}

/// How messages name a path.
pub fn display(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

fn unreadable(error: io::Error) -> Error {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "no such file; check the path".into(),
        _ => format!("cannot be read: {error}"),
    };
    Error::of(Fault::Io(error.kind()), cause)
}

fn open(path: &Path) -> io::Result<Box<dyn Read + Send>> {
    Ok(if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}

/// The lines of a file of any length, which may be gzipped or marked as UTF-16, as they arrive.
pub fn lines(path: &Path) -> Result<impl Iterator<Item = Result<String>> + Send + use<>> {
    let name = display(path);
    let mut raw = open(path).map(BufReader::new).map_err(|error| unreadable(error).in_file(&name))?;
    let packed = raw.fill_buf().map_err(|error| unreadable(error).in_file(&name))?.starts_with(GZIP);
    let unpacked: Box<dyn Read + Send> =
        if packed { Box::new(MultiGzDecoder::new(raw)) } else { Box::new(raw) };
    let mut source = Some(BufReader::new(DecodeReaderBytes::new(unpacked)));
    Ok(std::iter::from_fn(move || {
        let mut line = Vec::new();
        let read =
            source.as_mut()?.take(limits::BYTES as u64 + 1).read_until(b'\n', &mut line).map_err(unreadable);
        match read.and_then(|length| check_size(length as u64).map(|()| length)) {
            Ok(0) => None,
            Ok(_) => {
                Some(Ok(String::from_utf8_lossy(&line).trim_start_matches('\u{feff}').trim().to_owned()))
            }
            Err(error) => source.take().map(|_| Err(error.in_file(&name))),
        }
    }))
}

pub(crate) fn load(path: &Path) -> Result<Vec<u8>> {
    check_size(path.metadata().map_or(0, |file| file.len()))?;
    let mut bytes = Vec::new();
    open(path)
        .and_then(|source| source.take(limits::BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(unreadable)?;
    check_size(bytes.len() as u64).map(|()| bytes)
}

fn check_size(bytes: u64) -> Result<()> {
    if bytes <= limits::BYTES as u64 {
        return Ok(());
    }
    let cause =
        format!("the content is past the limit of {} MiB; keep only what is needed", limits::BYTES >> 20);
    Err(Error::of(Fault::Limit, cause))
}

pub(crate) fn unpack(bytes: Vec<u8>) -> Result<Vec<u8>> {
    if !bytes.starts_with(GZIP) {
        return Ok(bytes);
    }
    let broken =
        |error| Error::new(format!("the gzip data is broken or cut short ({error}); copy the file again"));
    // Measured first, so that refusing a bomb takes no memory.
    let mut measured = MultiGzDecoder::new(&bytes[..]).take(limits::BYTES as u64 + 1);
    let size = io::copy(&mut measured, &mut io::sink()).map_err(broken)?;
    check_size(size)?;
    let mut unpacked = Vec::with_capacity(size as usize);
    MultiGzDecoder::new(&bytes[..]).read_to_end(&mut unpacked).map_err(broken)?;
    Ok(unpacked)
}

/// Decodes to text whose lines end in `\n`.
pub(crate) fn decode(bytes: Vec<u8>, label: Option<&str>, notes: &mut Vec<String>) -> Result<String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(&[0xd0, 0xcf, 0x11, 0xe0]) {
        return Err(Error::new("this is a workbook or a zip archive; unpack it, or save the sheet as CSV"));
    }
    let (encoding, mark) = match Encoding::for_bom(&bytes) {
        Some(marked) => marked,
        None => (choose_encoding(&bytes, label, notes)?, 0),
    };
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let broken = malformed.then(|| text.find(char::REPLACEMENT_CHARACTER)).flatten();
    if let Some(place) = text.find('\0').into_iter().chain(broken).min() {
        let cause = format!("this is not {} text; save it as UTF-8, or pass --encoding", encoding.name());
        return Err(Error::at(line_of(&text, place), cause));
    }
    // DOS ends a file with Ctrl-Z, and joining files leaves marks inside.
    let mut text = text.trim_end_matches('\u{1a}').replace('\u{feff}', "");
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(text)
}

fn choose_encoding(bytes: &[u8], label: Option<&str>, notes: &mut Vec<String>) -> Result<&'static Encoding> {
    if let Some(label) = label {
        let unknown =
            || Error::new(format!("unknown encoding {}; try a name like windows-1252", quoted(label)));
        return Encoding::for_label(label.as_bytes()).ok_or_else(unknown);
    }
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |first| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if even.max(odd) > head.len() / 8 && even.min(odd) <= even.max(odd) / 8 {
        return Ok(if odd > even { UTF_16LE } else { UTF_16BE });
    }
    if std::str::from_utf8(bytes).is_ok() || even + odd > 0 {
        return Ok(UTF_8);
    }
    if let Some(declared) = declared_in_xml(head) {
        return Ok(declared);
    }
    // Files that mix encodings spell one name in two ways, and so split a node. Refuse them as UTF-8.
    let (valid, invalid) = bytes.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
        (valid + chunk.valid().chars().filter(|c| !c.is_ascii()).count(), invalid + chunk.invalid().len())
    });
    if valid >= invalid {
        return Ok(UTF_8);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..bytes.len().min(1 << 20)], bytes.len() <= 1 << 20);
    let guess = detector.guess(None, Utf8Detection::Deny);
    notes.push(format!(
        "the text is not UTF-8, and was read as {}; if names look wrong, pass --encoding",
        guess.name()
    ));
    Ok(guess)
}

fn declared_in_xml(head: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(head);
    let declaration = head.strip_prefix("<?xml")?.split("?>").next()?;
    let label = declaration.split("encoding").nth(1)?.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|found| found.output_encoding() != UTF_8)
}

/// The line, from 1, that holds a byte.
pub fn line_of(text: &str, place: usize) -> usize {
    1 + text.as_bytes()[..place.min(text.len())].iter().filter(|&&byte| byte == b'\n').count()
}

/// The trimmed lines that are neither blank nor start with one of `comments`, with their numbers.
pub(crate) fn content_lines<'a>(
    text: &'a str,
    comments: &'a [char],
) -> impl Iterator<Item = (usize, &'a str)> {
    (1..)
        .zip(text.lines().map(str::trim))
        .filter(move |(_, line)| !line.is_empty() && !line.starts_with(comments))
}
