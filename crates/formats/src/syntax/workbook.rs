//! The sheets of an `.xlsx` workbook. A formula gives the value that was saved with it, and is never run.

use rustc_hash::FxHashMap;

use super::table::{Cells, Table};
use super::xml::{self, Step};
use super::zip::Archive;
use crate::{Error, Result, limits, text};

const INDEX: &str = "xl/workbook.xml";
const STRINGS: &str = "xl/sharedStrings.xml";

pub(crate) fn is_workbook(archive: &Archive) -> bool {
    archive.has(INDEX)
}

fn broken(cause: &str) -> Error {
    Error::new(format!("the workbook is broken, since {cause}; save the sheet as CSV"))
}

fn part(archive: &mut Archive, name: &str) -> Result<String> {
    text::decode(&archive.read(name)?, None, &mut Vec::new()).map(Into::into)
}

/// Each sheet that has a cell filled, by its name. One may be faulty, and others not.
pub(crate) fn sheets(archive: &mut Archive, skip: usize) -> Result<Vec<(String, Result<Table>)>> {
    let strings = if archive.has(STRINGS) { shared_strings(&part(archive, STRINGS)?)? } else { Vec::new() };
    let (mut sheets, mut size) = (Vec::new(), 0);
    for (name, path) in places(archive)? {
        let mut cells = cells(&part(archive, &path)?, &strings, &mut size);
        cells.iter_mut().for_each(|cells| cells.retain(|cell| cell.row > skip));
        if !cells.as_ref().is_ok_and(Vec::is_empty) {
            sheets.push((name, cells.and_then(|cells| tabulate(cells, &mut size))));
        }
    }
    Ok(sheets)
}

/// Each sheet's name, and its file in the archive.
fn places(archive: &mut Archive) -> Result<Vec<(String, String)>> {
    let mut targets = FxHashMap::default();
    xml::walk(&part(archive, "xl/_rels/workbook.xml.rels")?, |step| {
        if let Step::Open(tag) = step
            && let [Some(id), Some(target)] = tag.get(["Id", "Target"])?
        {
            let path = target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), String::from);
            targets.insert(id.into_owned(), path);
        }
        Ok(())
    })?;
    let mut places = Vec::new();
    xml::walk(&part(archive, INDEX)?, |step| {
        if let Step::Open(tag) = step
            && tag.name == "sheet"
        {
            let [name, id] = tag.get(["name", "r:id"])?;
            let path = id.and_then(|id| targets.remove(&*id)).ok_or_else(|| broken("a sheet has no file"))?;
            places.push((name.unwrap_or_default().into_owned(), path));
        }
        Ok(())
    })?;
    Ok(places)
}

fn shared_strings(xml: &str) -> Result<Vec<String>> {
    let (mut strings, mut runs, mut last) = (Vec::new(), String::new(), 0);
    xml::walk(xml, |step| {
        match step {
            Step::Close("t", run) => {
                last = runs.len();
                runs += run;
            }
            // A phonetic reading is no part of the text.
            Step::Close("rPh", _) => runs.truncate(last),
            Step::Close("si", _) => {
                strings.push(std::mem::take(&mut runs));
                last = 0;
            }
            _ => {}
        }
        limits::check(strings.len() as u128, limits::EDGES, "strings").map(drop)
    })?;
    Ok(strings)
}

#[derive(Default)]
struct Cell {
    row: usize,
    col: usize,
    text: String,
}

/// The row and the column, both from 1, of a reference such as `AB12`.
fn locate(reference: &str) -> Option<(usize, usize)> {
    let (letters, row) = reference.split_at(reference.find(|c: char| !c.is_ascii_uppercase())?);
    let col = (1..=3)
        .contains(&letters.len())
        .then(|| letters.bytes().fold(0, |col, c| 26 * col + usize::from(c - b'@')));
    row.parse::<u32>().ok().map(|row| row as usize).zip(col)
}

/// The filled cells. `size` counts their text, which shared strings can make far larger than the file.
fn cells(xml: &str, strings: &[String], size: &mut u64) -> Result<Vec<Cell>> {
    let (mut cells, mut cell, mut kind, mut formula) = (Vec::new(), Cell::default(), String::new(), false);
    xml::walk(xml, |step| {
        match step {
            Step::Open(tag) if tag.name == "row" => {
                let stated = tag.get(["r"])?[0].as_ref().and_then(|row| row.parse::<u32>().ok());
                (cell.row, cell.col) = (stated.map_or(cell.row + 1, |row| row as usize), 0);
            }
            Step::Open(tag) if tag.name == "c" => {
                let [reference, stated] = tag.get(["r", "t"])?;
                (cell.row, cell.col) =
                    reference.as_deref().and_then(locate).unwrap_or((cell.row, cell.col + 1));
                (kind, formula) = (stated.unwrap_or_default().into_owned(), false);
                cell.text.clear();
            }
            Step::Close("f", _) => formula = true,
            Step::Close("v", value) if kind == "s" => {
                let string = value.trim().parse().ok().and_then(|place: usize| strings.get(place));
                cell.text.clone_from(string.ok_or_else(|| broken("a cell's text is missing"))?);
            }
            Step::Close("v" | "t", value) => cell.text += value,
            Step::Close("c", _) if kind == "e" || (formula && kind != "str" && cell.text.is_empty()) => {
                let cause = "a cell holds an error, or a formula with no saved value; \
                    correct the sheet in a spreadsheet, and save it there";
                return Err(Error::at(cell.row, cause));
            }
            Step::Close("c", _) if !cell.text.trim().is_empty() => {
                *size += cell.text.len() as u64;
                limits::check_size(*size)?;
                cells.push(Cell { text: cell.text.trim().into(), ..cell });
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(cells)
}

/// A row's number serves as its line.
fn tabulate(mut cells: Vec<Cell>, size: &mut u64) -> Result<Table> {
    cells.sort_by_key(|cell| (cell.row, cell.col));
    cells.dedup_by_key(|cell| (cell.row, cell.col));
    let width = cells.iter().map(|cell| cell.col).max().unwrap_or(0);
    let rows = || cells.chunk_by(|a, b| a.row == b.row);
    *size += 4 * rows().count() as u64 * width as u64;
    limits::check_size(*size)?;
    let mut table = Table::new(Cells::Typed);
    for row in rows() {
        let mut filled = row.iter().peekable();
        (1..=width)
            .for_each(|col| table.push(filled.next_if(|cell| cell.col == col).map_or("", |cell| &cell.text)));
        table.end_row(row[0].row)?;
    }
    Ok(table)
}
