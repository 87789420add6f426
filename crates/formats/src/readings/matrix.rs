//! A square table, with labels above, at the left, in both places or in neither.

use rustc_hash::FxHashSet;

use super::fit::{Fit, Rank, SAMPLE, is_simple};
use super::{frames, header, scraps};
use crate::draft::Layout;
use crate::draft::Weight;
use crate::error::quoted;
use crate::number::{is_fractional, is_numbering, number, whole};
use crate::options::{Purpose, Request};
use crate::syntax::array::{Array, Entry};
use crate::syntax::table::Row;
use crate::{Draft, Error, Format, Message, Result, Way};

struct Matrix<'a> {
    above: Option<Vec<&'a str>>,
    left: Margin,
    rows: &'a [Row<'a>],
}

/// What stands before each row's entries.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Margin {
    Nothing,
    Label,
    /// The row's number, as pandas and R add it.
    Index,
}

impl Margin {
    fn width(self) -> usize {
        usize::from(self != Self::Nothing)
    }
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
        Self::below_labels(rows[0], &rows[1..]).or_else(|| {
            let labelled = rows.len() > 2 && rows.iter().all(|row| value(row.cell(0)).is_none());
            Self::square(None, if labelled { Margin::Label } else { Margin::Nothing }, rows)
        })
    }

    fn square(above: Option<Vec<&'a str>>, left: Margin, rows: &'a [Row<'a>]) -> Option<Self> {
        let width = rows.len() + left.width();
        rows.iter().all(|row| row.width() <= width && width <= row.len()).then_some(Self {
            above,
            left,
            rows,
        })
    }

    fn below_labels(first: Row<'a>, rows: &'a [Row<'a>]) -> Option<Self> {
        let corner =
            first.width().checked_sub(rows.len()).filter(|&corner| corner <= 1 && !rows.is_empty())?;
        let above: Vec<_> = first.skip(corner).cells().collect();
        if above.iter().all(|label| number(label).is_none() && value(label).is_some()) {
            return None;
        }
        let names: FxHashSet<_> = above.iter().copied().collect();
        let unnamed_corner = corner == 0 || first.cell(0).is_empty();
        let words = above.iter().all(|label| number(label).is_none());
        // `n1` and `n2` name an edge's ends, unless there is an `n3`.
        let stems: FxHashSet<_> =
            above.iter().map(|label| label.trim_end_matches(char::is_numeric)).collect();
        let series =
            above.len() > 2 && if words { stems.len() == 1 } else { is_numbering(above.iter().copied()) };
        let titles = series || (words && header::named_ends(first).is_none());
        let matched = names.len() == above.len() && rows.iter().all(|row| names.contains(row.cell(0)));
        // Rows of numbers that each end in a separator look like labelled ones, until a label comes twice.
        let repeats = || rows.iter().map(|row| row.cell(0)).collect::<FxHashSet<_>>().len() < rows.len();
        let matched = matched && !(corner == 0 && first.is_numeric() && repeats());
        [
            (Margin::Label, matched && (unnamed_corner || !first.is_numeric())),
            (Margin::Index, titles && unnamed_corner && frames::counts_up(rows)),
            (Margin::Nothing, titles && corner == 0),
        ]
        .into_iter()
        .filter(|margin| margin.1)
        .find_map(|(left, _)| Self::square(Some(above.clone()), left, rows))
    }

    /// The rows without their margin.
    fn entries(&self) -> Vec<Row<'a>> {
        self.rows.iter().map(|row| row.skip(self.left.width())).collect()
    }

    fn cell(&self, row: usize, col: usize) -> &'a str {
        self.rows[row].cell(col + self.left.width())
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
        (stochastic && (purpose == Purpose::Weights || !starts_with_integers(self.rows)))
            || self.all(|row, col| at(row, col) == at(col, row))
            || self.all(|row, col| at(row, col) == 0.0 || at(row, col) == 1.0)
            || (0..size).all(|node| at(node, node) == 0.0)
    }

    /// Whether the rows are numbered unlike the columns, and may be other nodes, as in a table of sources by targets.
    fn is_crossed(&self) -> bool {
        let first = self.above.as_ref().and_then(|above| whole(above[0]));
        first.is_some_and(|first| whole(self.rows[0].cell(0)) != Some(first))
            && !self.all(|row, col| {
                (value(self.cell(row, col)) == Some(0.0)) == (value(self.cell(col, row)) == Some(0.0))
            })
    }

    /// Blank rows and margins are dropped, which shifts a matrix that has blanks for zeros, unless it is symmetric.
    fn may_be_shifted(&self) -> bool {
        (self.above.is_none() && self.left == Margin::Nothing)
            && self.all(|row, col| value(self.cell(row, col)).is_some())
            && !self.all(|row, col| self.cell(row, col).is_empty() == self.cell(col, row).is_empty())
            && !self.all(|row, col| row != col || value(self.cell(row, col)) == Some(0.0))
    }

    fn read(&self) -> Result<Draft> {
        if self.left == Margin::Index && self.is_crossed() {
            return Err(Error::doubt(
                self.rows[0].line,
                "the matrix numbers its rows unlike its columns",
                [],
            ));
        }
        let size = self.rows.len();
        let left = || self.rows.iter().map(|row| row.cell(0)).collect();
        let labels: Option<Vec<_>> = self.above.clone().or_else(|| (self.left == Margin::Label).then(left));
        let mut draft = if labels.is_some() { Draft::default() } else { Draft::numbered(0, size as u128)? };
        draft.layout = Layout::Matrix { labelled: labels.is_some(), mirrored: false };
        for label in labels.iter().flatten() {
            draft.declare(label).map_err(|error| error.on_line(self.rows[0].line))?;
        }
        let mut seen = vec![false; size];
        for (place, row) in self.rows.iter().enumerate() {
            let node = if self.left == Margin::Label { draft.declared(row.cell(0))? } else { place };
            if std::mem::replace(&mut seen[node], true) {
                return Err(Error::at(
                    row.line,
                    format!("row {} is given twice; keep one", quoted(row.cell(0))),
                ));
            }
            for col in 0..size {
                let cell = self.cell(place, col);
                let not_a_number = || {
                    let way_out = if scraps::is_ellipsis(cell) {
                        "print the whole matrix"
                    } else {
                        "use 0 for no link"
                    };
                    Error::at(row.line, format!("{} is not a number; {way_out}", quoted(cell)))
                };
                let entry = draft
                    .weight(cell)
                    .or_else(|| value(cell).map(Weight::binary))
                    .ok_or_else(not_a_number)?;
                if entry.value != 0.0 {
                    draft.push(row.line, (node, col), Way::One, Some(entry))?;
                }
            }
        }
        draft.merge_float_names();
        Ok(draft)
    }
}

/// The rows that may hold a matrix: all of them, or those below a title or a count.
fn body<'a>(rows: &'a [Row<'a>], request: Request, notes: &mut Vec<Message>) -> &'a [Row<'a>] {
    if request.header == Some(false) {
        return rows;
    }
    let rows = header::below_titles(rows, notes);
    let count = whole(rows[0].cell(0)).filter(|_| rows[0].width() == 1 && rows.len() > 1);
    let labelled = |count| count > 3 && count + 2 == rows.len() as u128 && rows[1].width() as u128 >= count;
    let counted = count.is_some_and(|count| count == rows.len() as u128 - 1 || labelled(count));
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
             it may be cut short",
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

pub(super) fn read(rows: &[Row], request: Request) -> Result<Draft> {
    let mut notes = Vec::new();
    let rows = body(rows, request, &mut notes);
    check_labels(rows)?;
    let mut draft = Matrix::fit(rows).ok_or_else(|| not_square(rows))?.read()?;
    draft.notes.append(&mut notes);
    Ok(draft)
}

/// A square of numbers is a matrix, the more surely for labels or for a graph's pattern. So is a broken one.
pub(super) fn fit(all_rows: &[Row], request: Request) -> Option<Fit> {
    let rows = body(all_rows, request, &mut Vec::new());
    let matrix = Matrix::fit(rows);
    let rank = match &matrix {
        Some(matrix) => rank(matrix, rows, request.purpose)?,
        None => is_broken_matrix(rows).then_some(Rank::Likely)?,
    };
    if request.purpose == Purpose::Graph && matrix.is_some_and(|matrix| matrix.may_be_shifted()) {
        let doubt =
            "this matrix has blank cells and no labels, so its first column or last row may be unseen";
        return Some(Fit::new(Format::Matrix, rank, Err(Error::new(format!("{doubt}; fill them with 0")))));
    }
    Some(Fit::new(Format::Matrix, rank, read(all_rows, request)))
}

fn rank(matrix: &Matrix, rows: &[Row], purpose: Purpose) -> Option<Rank> {
    let (size, blank_corner) = (matrix.rows.len(), rows[0].cell(0).is_empty());
    let numeric = matrix.all(|row, col| value(matrix.cell(row, col)).is_some());
    let both_labels = matrix.left == Margin::Label && matrix.above.is_some();
    let (plausible, named_by_numbers) = (matrix.is_plausible(purpose), starts_with_integers(matrix.rows));
    // pandas writes two or three edges, with its numbers above and beside them, as a square.
    let framed = matrix.left != Margin::Nothing && size <= 3 && frames::counts_up(matrix.rows);
    let certain_if = |condition: bool| condition.then_some(Rank::Certain);
    match purpose {
        _ if framed && (!numeric || could_be_edges(&matrix.entries())) => None,
        _ if matrix.left == Margin::Index => certain_if(plausible || (numeric && size > 3)),
        _ if both_labels && (blank_corner || (numeric && size > 2) || (size == 2 && rows[0].len() == 2)) => {
            Some(Rank::Certain)
        }
        _ if !numeric => {
            let floats = matrix.all(|row, col| matrix.cell(row, col).parse::<f64>().is_ok());
            ((floats && size > 3) || is_broken_matrix(rows)).then_some(Rank::Likely)
        }
        // Two edges such as `a b` and `b 1` happen to make a square.
        _ if both_labels && size == 1 => None,
        Purpose::Graph if size == 2 && starts_with_integers(rows) => {
            certain_if(rows.iter().all(|row| row.cell(0) == row.cell(1)))
        }
        Purpose::Graph if !plausible && size <= 3 => None,
        _ if !named_by_numbers && (plausible || matrix.left == Margin::Label) => Some(Rank::Certain),
        _ if plausible && size > 2 => Some(Rank::Likely),
        _ => (size != 3 || !named_by_numbers).then_some(Rank::Possible),
    }
}

/// An array that is sparse, or too large a square to be a list of edges.
pub(super) fn fit_array(array: &Array) -> Fit {
    let entries = array.entries.iter().map(|entry| (entry.row as usize, entry.col as usize, entry.value));
    let draft = Draft::of_matrix((array.rows, array.cols), entries).map(|mut draft| {
        draft.names = (array.first..array.first + array.rows).map(|name| name.to_string()).collect();
        draft.digits = array.digits;
        draft
    });
    let all = |test: fn(&Entry) -> bool| array.entries.iter().all(test);
    let plausible = all(|entry| entry.value == 1.0) || all(|entry| entry.row != entry.col);
    Fit::new(Format::Matrix, if plausible { Rank::Likely } else { Rank::Possible }, draft)
}

fn starts_with_integers(rows: &[Row]) -> bool {
    let integer = |cell| number(cell).is_some_and(|value| value.fract() == 0.0);
    rows.iter().all(|row| integer(row.cell(0)) && integer(row.cell(1)))
}

/// Whether the first two columns are whole numbers, with no loop and no repeat.
fn could_be_edges(rows: &[Row]) -> bool {
    let ends = || rows.iter().map(|row| [0, 1].map(|end| whole(row.cell(end))));
    ends().all(|ends| !ends.contains(&None)) && is_simple(ends())
}

/// Rows that are not square, but whose first two columns would make a senseless edge list.
fn is_broken_matrix(rows: &[Row]) -> bool {
    let corner = rows[0].cell(0).is_empty()
        && rows[1..].iter().take(SAMPLE).any(|row| rows[0].filled().any(|label| label == row.cell(0)))
        && header::named_ends(rows[0]).is_none()
        && !(rows[0].width() <= 4 && rows.len() >= rows[0].width() && frames::counts_columns(rows[0]));
    let sample = &rows[usize::from(rows.len() > 1 && !rows[0].is_numeric())..rows.len().min(SAMPLE)];
    let left = usize::from(sample.iter().all(|row| value(row.cell(0)).is_none()));
    let entries = || sample.iter().flat_map(|row| row.skip(left).cells()).map(value);
    let share = |test: fn(f64) -> bool| {
        entries().filter(|entry| entry.is_some_and(test)).count() as f64 / entries().count() as f64
    };
    let width = sample[0].len() - left;
    let fractional_ends = sample.iter().any(|row| is_fractional(row.cell(1)));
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
