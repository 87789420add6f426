//! A square table, with labels above, at the left, in both places or in neither.

use rustc_hash::FxHashSet;

use super::cells::Row;
use super::{ambiguous, header};
use crate::draft::Layout;
use crate::error::quoted;
use crate::read::number::{merge_float_names, number, whole};
use crate::read::{Purpose, ReadOptions};
use crate::{Draft, Error, Result};

struct Matrix<'a> {
    above: Option<Vec<&'a str>>,
    /// Whether each row starts with its label.
    left: bool,
    rows: &'a [Row<'a>],
}

fn value(cell: &str) -> Option<f64> {
    let is = |word| cell.eq_ignore_ascii_case(word);
    if cell.is_empty() || cell == "-" || is("false") {
        Some(0.0)
    } else {
        number(cell).or(is("true").then_some(1.0))
    }
}

impl<'a> Matrix<'a> {
    /// The way in which these rows make a square, if they do.
    fn fit(rows: &'a [Row<'a>]) -> Option<Self> {
        let (first, below) = (rows[0], &rows[1..]);
        let spans = |rows: &[Row], size| rows.iter().all(|row| row.width() <= size && size <= row.len());
        let labels = |size| {
            (first.width().checked_sub(size).filter(|&corner| corner <= 1))
                .map(|corner| first.skip(corner).cells().collect::<Vec<_>>())
        };
        if let Some(above) = labels(below.len()).filter(|above| !above.is_empty()) {
            let names: FxHashSet<_> = above.iter().copied().collect();
            let cornered = !first.is_numeric() || first.cell(0).is_empty() || first.width() == below.len();
            if cornered
                && names.len() == above.len()
                && below.iter().all(|row| names.contains(row.cell(0)))
                && spans(below, above.len() + 1)
            {
                return Some(Self { above: Some(above), left: true, rows: below });
            }
            let counting =
                above.len() > 3 && above.iter().zip(0..).all(|(label, id)| whole(label) == Some(id));
            let worded =
                above.iter().all(|label| number(label).is_none()) && header::named_ends(first).is_none();
            if first.width() == below.len() && (counting || worded) && spans(below, below.len()) {
                return Some(Self { above: Some(above), left: false, rows: below });
            }
        }
        let left = rows.len() > 2 && rows.iter().all(|row| value(row.cell(0)).is_none());
        spans(rows, rows.len() + usize::from(left)).then_some(Self { above: None, left, rows })
    }

    fn cell(&self, row: usize, col: usize) -> &'a str {
        self.rows[row].cell(col + usize::from(self.left))
    }

    fn all(&self, test: impl Fn(usize, usize) -> bool) -> bool {
        (0..self.rows.len()).all(|row| (0..self.rows.len()).all(|col| test(row, col)))
    }

    /// Whether the numbers have a pattern that a graph's matrix usually has.
    fn is_plausible(&self, purpose: Purpose) -> bool {
        let at = |row, col| value(self.cell(row, col)).unwrap_or(f64::NAN);
        let size = self.rows.len();
        let stochastic =
            (0..size).all(|row| ((0..size).map(|col| at(row, col)).sum::<f64>() - 1.0).abs() < 0.1);
        (purpose == Purpose::Weights && stochastic)
            || self.all(|row, col| at(row, col) == at(col, row))
            || self.all(|row, col| at(row, col) == 0.0 || at(row, col) == 1.0)
            || (0..size).all(|node| at(node, node) == 0.0)
    }

    fn read(&self) -> Result<Draft> {
        let size = self.rows.len();
        let left = || self.rows.iter().map(|row| row.cell(0)).collect();
        let labels: Option<Vec<_>> = self.above.clone().or_else(|| self.left.then(left));
        let mut draft = if labels.is_some() { Draft::default() } else { Draft::numbered(0, size as u128)? };
        draft.layout = Layout::Matrix { labelled: labels.is_some(), mirrored: false };
        for label in labels.iter().flatten() {
            draft.declare(label).map_err(|error| error.on_line(self.rows[0].line))?;
        }
        let mut seen = vec![false; size];
        for (place, row) in self.rows.iter().enumerate() {
            let node = if self.left { draft.declared(row.cell(0))? } else { place };
            if std::mem::replace(&mut seen[node], true) {
                return Err(Error::at(
                    row.line,
                    format!("row {} is given twice; keep one", quoted(row.cell(0))),
                ));
            }
            for col in 0..size {
                let cell = self.cell(place, col);
                let not_a_number =
                    || Error::at(row.line, format!("{} is not a number; use 0 for no link", quoted(cell)));
                let entry = draft.digits.read(cell).or_else(|| value(cell)).ok_or_else(not_a_number)?;
                if entry != 0.0 {
                    draft.push(row.line, (node, col), true, Some(entry))?;
                }
            }
        }
        merge_float_names(&mut draft);
        Ok(draft)
    }
}

/// The rows that may hold a matrix: all of them, or those below a title or a count.
fn body<'a>(rows: &'a [Row<'a>], options: &ReadOptions, notes: &mut Vec<String>) -> &'a [Row<'a>] {
    if options.header == Some(false) {
        return rows;
    }
    let rows = header::below_titles(rows, notes);
    let counted =
        rows[0].len() == 1 && rows.len() > 1 && whole(rows[0].cell(0)) == Some(rows.len() as u128 - 1);
    &rows[usize::from(counted)..]
}

fn not_square(rows: &[Row]) -> Error {
    let width = rows[rows.len() / 2].len();
    match rows.iter().skip(1).find(|row| row.len() != width) {
        Some(row) => Error::at(
            row.line,
            format!(
                "this row has {} entries and others have {width}, but a matrix must be square; complete it",
                row.len()
            ),
        ),
        None => Error::at(
            rows[rows.len() - 1].line,
            format!(
                "the table has {} rows of {width} entries, but a matrix must be square, with the same labels on both sides; \
             it may be cut short. If each row is an edge, pass --format edgelist",
                rows.len()
            ),
        ),
    }
}

/// Below a header with a blank corner, each row must start with one of the header's labels.
fn check_labels(rows: &[Row]) -> Result<()> {
    let above: FxHashSet<_> = rows[0].filled().collect();
    let is_stray = |row: &&Row| value(row.cell(0)).is_none() && !above.contains(row.cell(0));
    match rows[1..].iter().find(is_stray).filter(|_| rows[0].cell(0).is_empty()) {
        Some(row) => Err(Error::at(
            row.line,
            format!(
                "the matrix has a row {}, but no such column; spell both labels alike",
                quoted(row.cell(0))
            ),
        )),
        None => Ok(()),
    }
}

pub(super) fn require(rows: &[Row], options: &ReadOptions) -> Result<Draft> {
    let mut notes = Vec::new();
    let rows = body(rows, options, &mut notes);
    check_labels(rows)?;
    let mut draft = Matrix::fit(rows).ok_or_else(|| not_square(rows))?.read()?;
    draft.notes.append(&mut notes);
    Ok(draft)
}

/// Reads the rows if they are a matrix. Refuses them if they could be either that or edges, or are a broken one.
pub(super) fn detect(all_rows: &[Row], options: &ReadOptions, purpose: Purpose) -> Result<Option<Draft>> {
    let rows = body(all_rows, options, &mut Vec::new());
    let Some(matrix) = Matrix::fit(rows) else {
        return is_broken_matrix(rows).then(|| require(all_rows, options)).transpose();
    };
    let (size, blank_corner) = (matrix.rows.len(), rows[0].cell(0).is_empty());
    let numeric = matrix.all(|row, col| value(matrix.cell(row, col)).is_some());
    let both_labels = matrix.left && matrix.above.is_some();
    let (plausible, named_by_numbers) = (matrix.is_plausible(purpose), starts_with_integers(rows));
    let is_matrix = match purpose {
        _ if both_labels && (blank_corner || (numeric && size > 2) || (size == 2 && rows[0].len() == 2)) => {
            true
        }
        _ if !numeric => is_broken_matrix(rows),
        // Two edges such as `a b` and `b 1` happen to make a square.
        _ if both_labels && size == 1 => false,
        Purpose::Graph if size == 2 && named_by_numbers => rows.iter().all(|row| row.cell(0) == row.cell(1)),
        _ if could_be_edges(matrix.rows) && plausible && size > 2 => {
            let doubt = "this table could be a matrix or a list of edges";
            return Err(ambiguous(rows[0].line, doubt, "--format matrix or --format edgelist"));
        }
        _ if could_be_edges(matrix.rows) => false,
        Purpose::Graph => plausible || size > 3,
        Purpose::Weights => plausible || size != 3 || !named_by_numbers,
    };
    let mut draft = is_matrix.then(|| require(all_rows, options)).transpose()?;
    let doubtful = purpose == Purpose::Graph && named_by_numbers && (size <= 3 || !plausible);
    if let Some(draft) = draft.as_mut().filter(|_| doubtful) {
        draft.notes.push("read as a matrix; pass --format edgelist if each row is one edge".into());
    }
    Ok(draft)
}

fn starts_with_integers(rows: &[Row]) -> bool {
    let integer = |cell| number(cell).is_some_and(|value| value.fract() == 0.0);
    rows.iter().all(|row| integer(row.cell(0)) && integer(row.cell(1)))
}

/// Whether the first two columns are whole numbers, with no loop and no repeat.
fn could_be_edges(rows: &[Row]) -> bool {
    let mut pairs = FxHashSet::default();
    rows.iter().all(|row| {
        whole(row.cell(0))
            .zip(whole(row.cell(1)))
            .is_some_and(|(u, v)| u != v && pairs.insert((u.min(v), u.max(v))))
    })
}

/// Rows that are not square, but whose first two columns would make a senseless edge list.
fn is_broken_matrix(rows: &[Row]) -> bool {
    let corner = rows[0].cell(0).is_empty()
        && rows.len() > 1
        && rows[1].cell(0) == rows[0].cell(1)
        && header::named_ends(rows[0]).is_none();
    let sample = &rows[usize::from(rows.len() > 1 && !rows[0].is_numeric())..rows.len().min(200)];
    let left = usize::from(sample.iter().all(|row| value(row.cell(0)).is_none()));
    let entries = || sample.iter().flat_map(|row| row.skip(left).cells()).map(value);
    let share = |test: fn(f64) -> bool| {
        entries().filter(|entry| entry.is_some_and(test)).count() as f64 / entries().count() as f64
    };
    let width = sample[0].len() - left;
    let fractional_ends = sample.iter().any(|row| number(row.cell(1)).is_some_and(|x| x.fract() != 0.0));
    let mostly_zero = share(|x| x == 0.0) > 0.4
        && sample.iter().any(|row| value(row.cell(1)) == Some(0.0))
        && !could_be_edges(sample);
    let few_names =
        || sample.iter().map(|row| row.cell(1)).collect::<FxHashSet<_>>().len() <= 2.max(sample.len() / 2);
    let binary_ends = sample.iter().all(|row| row.cells().take(2).all(|cell| cell == "0" || cell == "1"));
    corner
        || (sample.len() > 2 && width > 3 && binary_ends)
        || (sample.len() > 1 && width > 2 && share(|x| x == 0.0 || x == 1.0) > 0.9 && few_names())
        || (width > 3 && share(|_| true) > 0.9 && (mostly_zero || fractional_ends && width >= sample.len()))
}
