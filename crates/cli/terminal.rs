//! Standard output and standard error.

use std::io::{self, Write};

use anyhow::{Context, Result};
use fdc::Front;
use serde::Serialize;

use crate::cli::report;
use crate::cli::streams::{Fill, pour};

/// Shows control characters, and those that reorder text, as escapes: a name must not drive the terminal.
pub(crate) fn printable(text: &str) -> String {
    let acts = |c: char| {
        c.is_control()
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    text.chars().map(|c| if acts(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// Writes a line to standard output. Gives `false` once the reader has gone, which is no error.
pub(crate) fn print_line(line: &str) -> Result<bool> {
    print(&|out| out.write_all(line.as_bytes()))
}

fn print(line: Fill) -> Result<bool> {
    match pour(io::stdout().lock(), &|out| line(out).and_then(|()| out.write_all(b"\n"))) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        written => written.map(|()| true).context("cannot write to standard output"),
    }
}

/// Prints the document if JSON was asked for, and else the summary's lines.
pub(crate) fn answer(
    json: bool,
    document: &impl Serialize,
    summary: impl FnOnce() -> Vec<String>,
) -> Result<()> {
    let printed = match json {
        true => print(&|out| Ok(serde_json::to_writer(out, document)?)),
        false => print_line(
            &summary().iter().map(|line| printable(line.trim_end())).collect::<Vec<_>>().join("\n"),
        ),
    };
    printed.map(drop)
}

/// As [`answer`], for a command that has read a graph: both forms say how it was read.
pub(crate) fn answer_on_graph(
    read_as: &str,
    json: bool,
    document: &impl Serialize,
    summary: impl FnOnce() -> Vec<String>,
) -> Result<()> {
    #[derive(Serialize)]
    struct Read<'a, T> {
        #[serde(flatten)]
        document: T,
        read_as: &'a str,
    }
    answer(json, &Read { document, read_as }, || [vec![report::line("read as", read_as)], summary()].concat())
}

/// An error behind its context, with the library's options spelled as flags.
pub(crate) fn describe(error: &anyhow::Error) -> String {
    let spell = |cause: &(dyn std::error::Error + 'static)| match cause.downcast_ref::<fdc::Error>() {
        Some(error) => error.spelled(Front::Command),
        None => cause.to_string(),
    };
    error.chain().map(spell).collect::<Vec<_>>().join(": ")
}

pub(crate) fn tell(kind: &str, message: &str) {
    // There is nowhere left to report a failure to write here.
    _ = writeln!(io::stderr(), "{kind}: {}", printable(message));
}

pub(crate) fn notes(notes: &[String]) {
    notes.iter().for_each(|note| tell("note", note));
}

/// A panic in Clarabel is caught and reported as an error, so its backtrace would only mislead.
pub(crate) fn hush_caught_panics() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| place.file().contains("clarabel-")) {
            report(panic);
        }
    }));
}
