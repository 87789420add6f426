//! The sheets of an `.xlsx` workbook. A formula gives the value that was saved with it, and is never run.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::table::{Cells, Table, UNKNOWN};
use super::zip::Archive;
use crate::number::LARGEST_WHOLE;
use crate::{Error, Result, limits};

const INDEX: &str = "xl/workbook.xml";
/// What a cell takes in memory beyond its text.
const CELL_BYTES: u64 = 32;

/// The filled cells, by row and column.
type Sheet = BTreeMap<(u32, u32), String>;

pub(crate) fn is_workbook(archive: &Archive) -> bool {
    archive.has(INDEX)
}

fn broken(error: XlsxError) -> Error {
    Error::new(format!("the workbook is broken ({error}); save the sheet as CSV"))
}

/// Each sheet that has a cell filled below the rows to `skip`, by its name. One may be faulty, and others not.
pub(crate) fn sheets(archive: &mut Archive, skip: usize) -> Result<Vec<(String, Result<Table>)>> {
    // A program that cannot calculate saves 0 for each formula, and asks the next spreadsheet to do so.
    let index = String::from_utf8_lossy(&archive.read(INDEX)?).replace('\'', "\"");
    let is_stale = ["1", "true"].iter().any(|yes| index.contains(&format!("fullCalcOnLoad=\"{yes}\"")));
    let mut book = Xlsx::new(Cursor::new(archive.measured()?)).map_err(broken)?;
    let (mut sheets, mut size) = (Vec::new(), 0);
    for name in book.sheet_names() {
        let mut cells = cells(&mut book, &name, is_stale, &mut size);
        cells.iter_mut().for_each(|cells| cells.retain(|place, _| place.0 as usize >= skip));
        if !cells.as_ref().is_ok_and(Sheet::is_empty) {
            sheets.push((name, cells.and_then(|cells| tabulate(&cells, &mut size))));
        }
    }
    Ok(sheets)
}

/// `size` counts the cells' text, which shared strings and merged cells can make far larger than the file.
fn cells(book: &mut Xlsx<Cursor<&[u8]>>, name: &str, is_stale: bool, size: &mut u64) -> Result<Sheet> {
    let mut count = |text: &str, copies: u64| {
        *size = size.saturating_add(copies.saturating_mul(text.len() as u64 + CELL_BYTES));
        limits::check_size(*size)
    };
    let (mut sheet, mut reader) = match book.worksheet_cells_reader(name) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(Sheet::new()),
        reader => (Sheet::new(), reader.map_err(broken)?),
    };
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(broken)? {
        let text = match cell.value {
            DataRef::Empty if cell.formula.is_some() => UNKNOWN.into(),
            DataRef::Float(0.0) if cell.formula.is_some() && is_stale => UNKNOWN.into(),
            value => text(value),
        };
        count(&text, 1)?;
        sheet.extend((!text.is_empty()).then_some((cell.pos, text)));
    }
    drop(reader);
    // A merged cell holds its value in every place that it covers, but a title stays one cell.
    for merged in book.merge_cells_by_sheet_name(name).map_err(broken)? {
        let ((top, left), (bottom, right)) = (merged.start, merged.end);
        let is_title = sheet.range((top, 0)..=(top, u32::MAX)).nth(1).is_none();
        if let Some(text) = sheet.get(&merged.start).filter(|_| !is_title).cloned() {
            count(&text, merged.len())?;
            let places = (top..=bottom).flat_map(|row| (left..=right).map(move |col| (row, col)));
            sheet.extend(places.map(|place| (place, text.clone())));
        }
    }
    Ok(sheet)
}

fn text(value: DataRef) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::Bool(value) => u8::from(value).to_string(),
        DataRef::Float(value) if value.abs() <= LARGEST_WHOLE => value.to_string(),
        DataRef::DateTime(date) => date.as_f64().to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) => text.trim().into(),
        DataRef::SharedString(text) => text.trim().into(),
        _ => UNKNOWN.into(),
    }
}

/// A row's number serves as its line.
fn tabulate(sheet: &Sheet, size: &mut u64) -> Result<Table> {
    let width = sheet.keys().map(|place| place.1).max().unwrap_or(0);
    let mut rows: Vec<_> = sheet.keys().map(|place| place.0).collect();
    rows.dedup();
    *size += 4 * rows.len() as u64 * u64::from(width);
    limits::check_size(*size)?;
    let mut table = Table::new(Cells::Typed);
    for row in rows {
        (0..=width).for_each(|col| table.push(sheet.get(&(row, col)).map_or("", String::as_str)));
        table.end_row(row as usize + 1)?;
    }
    Ok(table)
}
