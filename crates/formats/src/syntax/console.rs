//! Matrices as the consoles of MATLAB, Octave, R, Julia and SciPy show them, with no brackets round their rows.

use super::array::Array;
use super::table::{Cells, Table};
use crate::error::quoted;
use crate::number::{Digits, number};
use crate::text::content_lines;
use crate::{Error, Result};

/// A console's prompt, and the expression that was typed at it.
pub(super) fn is_prompt(line: &str) -> bool {
    [">> ", ">>> ", "> ", "julia> "].iter().any(|prompt| line.starts_with(prompt))
}

/// `A =`, `6×6 logical array`, `6×6 Matrix{Int64}:`, a prompt, or the lines that SciPy and Octave put first.
fn is_caption(line: &str) -> bool {
    let named = line
        .strip_suffix('=')
        .is_some_and(|name| name.trim().chars().all(|c| c.is_alphanumeric() || c == '_'));
    let openings = ["Compressed Column Sparse", "Coords", "with "];
    named
        || is_prompt(line)
        || stated_shape(line).is_some()
        || openings.iter().any(|opening| line.starts_with(opening))
        || (line.starts_with('<') && line.contains(" sparse "))
}

/// `6×8 …`, SciPy's `shape (6, 8)` or Octave's `rows = 6, cols = 8`.
fn stated_shape(line: &str) -> Option<[usize; 2]> {
    let after = ["shape (", "(rows = "].iter().find_map(|mark| Some(line.split_once(mark)?.1));
    let text =
        after.or_else(|| line.split_once(' ').map(|words| words.0).filter(|word| word.contains('×')))?;
    let mut sizes = text.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse().ok());
    Some([sizes.next()?, sizes.next()?])
}

/// A line such as `(2,1)  0.5`, as its row, its column and its value.
fn entry(line: &str) -> Option<([u32; 2], &str)> {
    let (place, value) = line.strip_prefix('(')?.split_once(')')?;
    let (row, col) = place.split_once(',')?;
    let value = match value.trim_start().trim_start_matches("->").trim_start() {
        "True" => "1",
        "False" => "0",
        value => value,
    };
    (number(value).is_some() && !value.starts_with(','))
        .then_some(([row.trim().parse().ok()?, col.trim().parse().ok()?], value))
}

/// The matrix, if the text lists its entries.
pub(crate) fn sparse(text: &str) -> Result<Option<Array>> {
    let lines = || content_lines(text, &['#', '%']);
    let captions = || lines().map(|line| line.1).take_while(|line| is_caption(line));
    let mut body = lines().skip(captions().count()).peekable();
    if body.peek().and_then(|line| entry(line.1)).is_none() {
        return Ok(None);
    }
    let (mut digits, mut entries) = (Digits::default(), Vec::new());
    for (line, content) in body {
        let (place, value) = entry(content).ok_or_else(|| {
            let cause =
                "is not an entry like `(2,1) 1`; if the print leaves entries out, save the matrix to a file";
            Error::at(line, format!("{} {cause}", quoted(content)))
        })?;
        entries.push((place.map(|index| index as usize), digits.read(value).unwrap_or_default()));
    }
    check_count(captions(), entries.len())?;
    digits.single = captions().any(|line| line.contains("float32") || line.contains("single"));
    let from_zero =
        captions().any(|line| line.starts_with("Coords")) || entries.iter().any(|entry| entry.0.contains(&0));
    let first = usize::from(!from_zero);
    let [rows, cols] = captions().find_map(stated_shape).unwrap_or_else(|| implied_shape(&entries, first));
    let mut array = Array { first, ..Array::sparse(rows, cols, digits)? };
    entries.iter().try_for_each(|&([row, col], value)| array.add(row - first, col - first, value))?;
    Ok(Some(array.finish()))
}

fn check_count<'a>(mut captions: impl Iterator<Item = &'a str>, found: usize) -> Result<()> {
    let promised = captions.find_map(|line| {
        let before =
            [" stored elements", " nonzero"].iter().find_map(|mark| Some(line.split_once(mark)?.0))?;
        before.rsplit([' ', '(']).next()?.parse::<usize>().ok()
    });
    promised
        .filter(|&promised| promised != found)
        .map_or(Ok(()), |promised| Err(Error::miscount(0, "entries", promised, found)))
}

/// A print does not show empty rows or columns at the end, as one triangle has them. So the matrix is taken to
/// be square, unless its entries cancel in pairs, as those of an incidence matrix do.
fn implied_shape(entries: &[([usize; 2], f64)], first: usize) -> [usize; 2] {
    let shape = [0, 1].map(|axis| entries.iter().map(|entry| entry.0[axis] + 1 - first).max().unwrap_or(0));
    let paired =
        shape.contains(&(entries.len() / 2)) && entries.iter().map(|entry| entry.1).sum::<f64>() == 0.0;
    if paired { shape } else { [shape[0].max(shape[1]); 2] }
}

/// The matrix, if the text is rows of numbers with a console's captions. Blocks of columns are joined.
pub(crate) fn dense(text: &str) -> Result<Option<Table>> {
    let mut rows: Vec<(usize, Vec<&str>)> = Vec::new();
    let (mut next, mut blocks, mut captioned, mut exponent, mut shape) = (0, 0, false, None, None);
    for (line, content) in content_lines(text, &['#', '%']) {
        let mut words: Vec<_> = content.split_whitespace().collect();
        if words[0].starts_with('[') && words[0].ends_with(",]") {
            words.remove(0);
        }
        if matches!(words[..], ["Columns" | "Column", first, ..] if first.starts_with(|c: char| c.is_ascii_digit()))
            || content.starts_with("[,")
        {
            (next, blocks, captioned) = (0, blocks + 1, true);
        } else if let ([scale, "*"], true) = (&words[..], rows.is_empty()) {
            (exponent, captioned) = (scale.strip_prefix("1.0"), true);
        } else if rows.is_empty() && is_caption(content) {
            (captioned, shape) = (true, shape.or(stated_shape(content)));
        } else if captioned && words.iter().all(|&word| word == "⋅" || number(word).is_some()) {
            if next == rows.len() {
                rows.push((line, Vec::new()));
            }
            rows[next].1.extend(words);
            next += 1;
        } else {
            return Ok(None);
        }
    }
    let found = rows.iter().map(|row| row.1.len()).sum();
    if let Some([height, width]) =
        shape.filter(|&[height, width]| found > 0 && height.saturating_mul(width) != found)
    {
        return Err(Error::miscount(0, "entries", format_args!("{height} by {width}"), found));
    }
    let mut table = Table::new(Cells::Typed);
    table.header = Some(false);
    for (line, cells) in &rows {
        if blocks > 1 && cells.len() != rows[0].1.len() {
            return Err(Error::at(
                *line,
                "this row is missing from a block of columns; paste the whole matrix",
            ));
        }
        for &cell in cells {
            table.push(&if cell == "⋅" { "0".into() } else { format!("{cell}{}", exponent.unwrap_or("")) });
        }
        table.end_row(*line)?;
    }
    Ok((!rows.is_empty()).then_some(table))
}
