//! Zip archives. All that is unpacked from one counts against one limit.

use std::io::{Cursor, Read};

use ::zip::ZipArchive;

use crate::{Error, Result, limits};

pub(crate) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

fn broken(error: impl std::fmt::Display) -> Error {
    Error::new(format!(
        "this zip archive or workbook cannot be unpacked ({error}); it may be cut short, so copy it again, \
         or save the table as CSV"
    ))
}

pub(crate) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    unpacked: u64,
}

impl<'a> Archive<'a> {
    pub(crate) fn open(bytes: &'a [u8]) -> Result<Self> {
        Ok(Self { zip: ZipArchive::new(Cursor::new(bytes)).map_err(broken)?, unpacked: 0 })
    }

    /// Its files, without folders and without the hidden files that macOS adds.
    pub(crate) fn names(&self) -> Vec<String> {
        let hidden =
            |name: &str| name.rsplit('/').next().is_none_or(|last| last.is_empty() || last.starts_with('.'));
        self.zip.file_names().flatten().filter(|name| !hidden(name)).map(String::from).collect()
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.zip.index_for_name(name).is_some()
    }

    /// The archive's bytes, for a reader that knows no limits, once all of its files are seen to be within ours.
    pub(crate) fn measured(&mut self) -> Result<&'a [u8]> {
        let names: Vec<_> = self.zip.file_names().flatten().map(String::from).collect();
        names.iter().try_for_each(|name| self.read(name).map(drop))?;
        Ok(self.zip.clone().into_inner().into_inner())
    }

    pub(crate) fn read(&mut self, name: &str) -> Result<Vec<u8>> {
        let member = self.zip.by_name(name).map_err(broken)?;
        let promised = member.size();
        self.unpacked = self.unpacked.saturating_add(promised);
        limits::check_size(self.unpacked)?;
        let mut bytes = Vec::new();
        member.take(promised + 1).read_to_end(&mut bytes).map_err(broken)?;
        if bytes.len() as u64 == promised {
            Ok(bytes)
        } else {
            Err(broken("a file is not of its stated size"))
        }
    }
}
