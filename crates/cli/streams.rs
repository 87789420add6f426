//! Paths that stand for a stream that is already open, such as `/dev/stdout`.
//!
//! Behind one there may be a file, which the shell opened. Replacing that would lose what it held.

use std::fs::OpenOptions;
use std::io::{self, Write};
use std::path::Path;

/// Writes content piece by piece, so that it need not be held in memory.
pub(crate) type Fill<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

pub(crate) fn pour(out: impl Write, fill: Fill) -> io::Result<()> {
    let mut buffered = io::BufWriter::with_capacity(1 << 16, out);
    fill(&mut buffered).and_then(|()| buffered.flush())
}

/// A destination that is added to, and never replaced.
#[derive(Clone, Copy)]
pub(crate) enum Stream {
    Output,
    Errors,
    /// Any other descriptor, a pipe or a device.
    Other,
}

impl Stream {
    pub(crate) fn at(path: &Path) -> Option<Self> {
        let found = path.metadata().ok()?;
        standard(&found).or((!found.is_file() || names_descriptor(path)).then_some(Self::Other))
    }

    pub(crate) fn open(self, path: &Path) -> io::Result<Box<dyn Write>> {
        // Our own streams go through their handles. Opened anew, they would get a second place in the file.
        Ok(match self {
            Self::Output => Box::new(io::stdout()),
            Self::Errors => Box::new(io::stderr()),
            Self::Other => Box::new(OpenOptions::new().append(true).open(path)?),
        })
    }
}

#[cfg(unix)]
fn standard(file: &std::fs::Metadata) -> Option<Stream> {
    use std::os::fd::{AsFd, BorrowedFd};
    use std::os::unix::fs::MetadataExt;

    let is = |handle: BorrowedFd| {
        let open = handle.try_clone_to_owned().and_then(|handle| std::fs::File::from(handle).metadata());
        open.is_ok_and(|open| (open.dev(), open.ino()) == (file.dev(), file.ino()))
    };
    is(io::stdout().as_fd()).then_some(Stream::Output).or(is(io::stderr().as_fd()).then_some(Stream::Errors))
}

#[cfg(not(unix))]
fn standard(_: &std::fs::Metadata) -> Option<Stream> {
    None
}

/// Whether the path, or a link on the way from it, is in `/dev/fd` or `/proc/…/fd`. It must exist.
fn names_descriptor(path: &Path) -> bool {
    let follow = |link: &std::path::PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(std::path::absolute(path).ok(), follow)
        .filter_map(|step| step.parent()?.canonicalize().ok())
        .any(|folder| {
            folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
        })
}
