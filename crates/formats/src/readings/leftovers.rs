//! Cells that a list of edges leaves over. Attributes are usual; these checks refuse what looks like more.

use rustc_hash::FxHashSet;

use crate::error::quoted;
use crate::number::{number, whole};
use crate::syntax::table::Row;
use crate::{Error, Message, Result};

/// Loops and repeats are dropped from a list of edges. In a table of numbers with cells to spare, they more often
/// show that it is a piece of a matrix, or lists of neighbours that each start with their length.
pub(super) fn check_numbers(data: &[Row]) -> Result<()> {
    let width = data[0].width();
    let mut seen = FxHashSet::default();
    let tangled = data
        .iter()
        .filter(|row| row.cell(0) == row.cell(1) || !seen.insert([row.cell(0), row.cell(1)]))
        .count();
    if width < 3 || tangled == 0 || !data.iter().all(|row| row.is_numeric()) {
        return Ok(());
    }
    let counts = |column: usize| {
        data.len() > 2
            && data.iter().all(|row| whole(row.cell(column)) == Some((row.width() - column - 1) as u128))
    };
    let unlike_names = data.iter().any(|row| row.cells().take(2).any(|cell| whole(cell).is_none()));
    let doubt = if data.iter().all(|row| row.width() > 2) && (counts(0) || counts(1)) {
        "a column counts the cells after it; if those are neighbours, delete that column"
    } else if (width > 3 && 2 * width > data.len()) || (unlike_names && 4 * tangled > data.len()) {
        "these numbers make no square matrix, and their first two columns make loops or repeats; it may be cut short"
    } else {
        return Ok(());
    };
    Err(Error::doubt(data[0].line, doubt, []))
}

/// Between spaces, words after the second may be the rest of names such as `Node 1`.
pub(super) fn check_words(data: &[Row], notes: &mut Vec<Message>) -> Result<()> {
    let extra = || data.iter().flat_map(|row| row.skip(2).filled().map(|cell| (row.line, cell)));
    let words = || extra().filter(|(_, cell)| number(cell).is_none());
    if words().next().is_none() {
        return Ok(());
    }
    let names: FxHashSet<_> = data.iter().flat_map(|row| [row.cell(0), row.cell(1)]).collect();
    if let Some((line, word)) = words().find(|(_, word)| names.contains(word)) {
        let doubt = "follows two names, and is one too; put quotes round names that hold spaces";
        return Err(Error::doubt(line, format!("{} {doubt}", quoted(word)), []));
    }
    notes
        .push("ignored the words after each row's first two; put quotes round names that hold spaces".into());
    Ok(())
}

/// A row wider or narrower than its fellows is the mark of a separator in a name, or of a cut file.
pub(super) fn check_widths(data: &[Row], header: Option<usize>) -> Result<()> {
    if let ([only], None) = (data, header)
        && (only.width() > 4 || only.skip(2).filled().filter(|cell| number(cell).is_none()).count() > 1)
    {
        let doubt =
            format!("this lone row of {} cells is no edge; give each row of a matrix a line", only.width());
        return Err(Error::doubt(only.line, doubt, []));
    }
    let mut lengths: Vec<_> = data.iter().map(|row| row.len()).collect();
    let usual = *lengths.select_nth_unstable((data.len() - 1) / 2).1;
    let allowed = if data[0].is_spaced() { usual } else { header.unwrap_or(usual) }.max(2);
    // Numbers after the names are weights that only some rows have, or the halves of a decimal comma.
    let harmless = |row: &Row| row.width() == allowed + 1 && row.skip(2).is_numeric();
    if let Some(row) = data.iter().find(|row| row.width() > allowed && !harmless(row)) {
        let doubt = format!("this row has {} cells where others have {allowed}", row.width());
        return Err(Error::doubt(row.line, doubt + "; put quotes round names that hold the separator", []));
    }
    match data.split_last() {
        Some((last, others))
            if others.len() > 1
                && last.width() >= 2
                && others.iter().all(|row| row.len() > last.len() && row.width() > last.width()) =>
        {
            Err(Error::at(
                last.line,
                "the last row is shorter than all the others, so the file may be cut short",
            ))
        }
        _ => Ok(()),
    }
}
