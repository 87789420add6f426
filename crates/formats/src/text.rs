//! The one way in for text: size limit, packing, encodings and line ends.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytes;

use crate::error::quoted;
use crate::limits::{check_size, check_size_within};
use crate::packing::{self, Packing};
use crate::{Error, Fault, Mention, Message, Result, limits};

/// Reads a text file, or standard input for `-`. A guessed encoding gets a note.
pub fn read(path: &Path, notes: &mut Vec<String>) -> Result<String> {
    read_within(path, limits::BYTES as u64, notes)
}

/// As [`read`], with another limit on the bytes after unpacking.
pub fn read_within(path: &Path, limit: u64, notes: &mut Vec<String>) -> Result<String> {
    let mut guesses = Vec::new();
    let text = load_within(path, limit).and_then(|bytes| {
        let bytes = Packing::of(&bytes).map(|packing| packing.unpack(&bytes, limit)).unwrap_or(Ok(bytes))?;
        // A certificate may take gigabytes, so its bytes are not copied.
        match decode(&bytes, None, &mut guesses)? {
            Cow::Owned(text) => Ok(text),
            Cow::Borrowed(_) => String::from_utf8(bytes).map_err(|error| Error::new(error.to_string())),
        }
    });
    notes.extend(guesses.into_iter().map(|guess| guess.without_options().to_string()));
    text.map_err(|error| error.without_options("save it as UTF-8").in_file(display(path)))
}

/// The path of a name that is given from `folder`. Standard input is in no folder.
pub fn locate(name: &Path, folder: &Path) -> PathBuf {
    if name == Path::new("-") { name.to_owned() } else { folder.join(name) }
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

/// The lines of a file of any length, which may be packed or marked as UTF-16, as they arrive.
pub fn lines(path: &Path) -> Result<impl Iterator<Item = Result<String>> + Send + use<>> {
    let name = display(path);
    let mut raw = open(path).map(BufReader::new).map_err(|error| unreadable(error).in_file(&name))?;
    let packing = Packing::of(raw.fill_buf().map_err(|error| unreadable(error).in_file(&name))?);
    let unpacked = match packing {
        Some(packing) => packing.decoder(raw),
        None => Box::new(raw),
    };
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
    load_within(path, limits::BYTES as u64)
}

fn load_within(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let size = path.metadata().map_or(0, |file| file.len());
    check_size_within(size, limit)?;
    let mut bytes = Vec::with_capacity(size as usize);
    open(path)
        .and_then(|source| source.take(limit.saturating_add(1)).read_to_end(&mut bytes))
        .map_err(unreadable)?;
    check_size_within(bytes.len() as u64, limit).map(|()| bytes)
}

/// Decodes to text whose lines end in `\n`.
pub(crate) fn decode<'a>(
    bytes: &'a [u8],
    label: Option<&str>,
    notes: &mut Vec<Message>,
) -> Result<Cow<'a, str>> {
    packing::refuse_foreign(bytes)?;
    // Plain ASCII, as the largest files are, needs no copy.
    let is_plain = |byte: &u8| matches!(byte, b' '..=b'~' | b'\n' | b'\t');
    if label.is_none()
        && bytes.iter().all(is_plain)
        && let Ok(text) = str::from_utf8(bytes)
    {
        return Ok(text.into());
    }
    let (encoding, mark) = match Encoding::for_bom(bytes) {
        Some(marked) => marked,
        None => (choose_encoding(bytes, label, notes)?, 0),
    };
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let broken = malformed.then(|| text.find(char::REPLACEMENT_CHARACTER)).flatten();
    if let Some(place) = text.find('\0').into_iter().chain(broken).min() {
        let is_control = |byte: &&u8| matches!(byte, 0..9 | 14..26);
        if text.as_bytes()[..text.len().min(1024)].iter().filter(is_control).count() > 4 {
            return Err(Error::new(
                "this is a binary file of a kind that is not read; save the edges as CSV",
            ));
        }
        let error = Error::at(line_of(&text, place), format!("this is not {} text", encoding.name()));
        return Err(error.advise("save it as UTF-8, or pass {}", [Mention::Option("encoding")]));
    }
    // DOS ends a file with Ctrl-Z, and joining files leaves marks inside.
    let mut text = text.trim_end_matches('\u{1a}').replace('\u{feff}', "");
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(text.into())
}

fn choose_encoding(bytes: &[u8], label: Option<&str>, notes: &mut Vec<Message>) -> Result<&'static Encoding> {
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
    let note = Message::new(format!("the text is not UTF-8, and was read as {}", guess.name()));
    notes.push(note.advise("if names look wrong, pass {}", [Mention::Option("encoding")]));
    Ok(guess)
}

fn declared_in_xml(head: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(head);
    let declaration = head.strip_prefix("<?xml")?.split("?>").next()?;
    let label = declaration.split("encoding").nth(1)?.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|found| found.output_encoding() != UTF_8)
}

/// The text with its first lines blank, so that the others keep their numbers.
pub(crate) fn without_first(text: &str, skip: usize) -> Cow<'_, str> {
    let length = text.split_inclusive('\n').take(skip).map(str::len).sum();
    if length == 0 { text.into() } else { ("\n".repeat(line_of(text, length) - 1) + &text[length..]).into() }
}

/// The text with the block comments of MATLAB and Octave blank, if it may have any. No block starts inside a quoted name.
pub(crate) fn without_blocks(text: &str) -> Option<String> {
    if !text.contains("%}") && !text.contains("#}") {
        return None;
    }
    let (mut depth, mut is_quoted) = (0usize, false);
    let kept = |line| {
        let content = if is_quoted { "" } else { str::trim(line) };
        depth += usize::from(matches!(content, "%{" | "#{"));
        if depth > 0 {
            depth -= usize::from(matches!(content, "%}" | "#}"));
            return "\n";
        }
        is_quoted ^= !content.starts_with(['%', '#']) && line.matches('"').count() % 2 == 1;
        line
    };
    Some(text.split_inclusive('\n').map(kept).collect())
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
