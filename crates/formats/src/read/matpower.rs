//! MATPOWER and PYPOWER cases: the buses, linked by the branches that are in service. No code is run.

use rustc_hash::FxHashSet;

use crate::error::{counted, quoted};
use crate::number::{number, whole_float};
use crate::syntax::array::Array;
use crate::syntax::table::{Cells, Row, Table};
use crate::text::content_lines;
use crate::{Draft, Error, Result, Way};

// Columns, from 0.
const BUS_TYPE: usize = 1;
const BRANCH_STATUS: usize = 10;
/// The type of a bus that is out of service.
const ISOLATED: f64 = 4.0;

/// Each statement without its comments, by its first line. Inside square brackets, it runs on past `;` and line ends.
fn statements(text: &str) -> Vec<(usize, String)> {
    let (mut statements, mut square) = (Vec::<(usize, String)>::new(), 0usize);
    for (line, content) in (1..).zip(text.lines()) {
        let mut round = 0usize;
        for piece in content.split(['%', '#']).next().unwrap_or("").split_inclusive([';', ',']).chain(["\n"])
        {
            match statements.last_mut() {
                Some(last) if square + round > 0 => last.1 += piece,
                _ => statements.push((line, piece.into())),
            }
            square = (square + piece.matches('[').count()).saturating_sub(piece.matches(']').count());
            round = (round + piece.matches('(').count()).saturating_sub(piece.matches(')').count());
        }
    }
    statements
}

/// For a statement that assigns to a field such as `mpc.bus` or `ppc["bus"]`: any subscript, and what is assigned.
fn assignment<'a>(line: &'a str, field: &str) -> Option<[&'a str; 2]> {
    let (target, value) = line.split_once('=')?;
    let (owner, subscript) = target.split_once(field)?;
    let subscript = subscript.trim_start_matches(['"', '\'']);
    let subscript = subscript.strip_prefix(']').unwrap_or(subscript).trim();
    let owned = owner.is_empty() || owner.ends_with(['.', '"', '\'']);
    (owned && (subscript.is_empty() || subscript.starts_with(['(', '['])))
        .then_some([subscript, value.trim()])
}

pub(super) fn begins(text: &str) -> bool {
    let assigns = |field| {
        content_lines(text, &['%', '#'])
            .any(|(_, line)| assignment(line, field).is_some_and(|[_, value]| value.contains('[')))
    };
    text.contains("baseMVA") && assigns("bus")
        || text.contains("branch") && assigns("bus") && assigns("branch")
}

pub(super) fn read(text: &str) -> Result<Draft> {
    let statements = statements(text);
    let [buses, branches] = ["bus", "branch"].map(|field| matrix(&statements, field));
    network(&buses?.rows(), &branches?.rows())
}

/// The case in a MATLAB file's variables, if they are one.
pub(super) fn of_variables(variables: &[(String, Result<Array>)]) -> Option<Result<Draft>> {
    let only = |field: &str| {
        let mut found = variables
            .iter()
            .filter(|(name, _)| name.rsplit('.').next() == Some(field) && name.matches('.').count() < 2);
        found
            .next()
            .filter(|_| found.next().is_none())
            .map(|(_, array)| array.as_ref().map_err(Clone::clone)?.to_table())
    };
    let (buses, branches) = (only("bus")?, only("branch")?);
    Some(buses.and_then(|buses| network(&buses.rows(), &branches?.rows())))
}

/// Cases convert their units in code, which is harmless unless it may touch the columns that are read here.
fn is_harmless(subscript: &str, value: &str) -> bool {
    let Some(columns) =
        subscript.rsplit_once(':').map(|parts| parts.1).or(subscript.split_once(',').map(|parts| parts.1))
    else {
        return false;
    };
    let mut columns =
        columns.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty()).peekable();
    let read = ["BUS_I", "BUS_TYPE", "F_BUS", "T_BUS", "BR_STATUS"];
    let is_other =
        |column: &str| column.starts_with(|c: char| c.is_ascii_uppercase()) && !read.contains(&column);
    !value.starts_with("[]") && columns.peek().is_some() && columns.all(is_other)
}

fn matrix(statements: &[(usize, String)], field: &str) -> Result<Table> {
    let mut table = None;
    for (line, statement) in statements {
        let changed = || {
            Error::at(
                *line,
                format!("code changes `{field}` here, and is never run; write the result with `savecase`"),
            )
        };
        match assignment(statement, field) {
            Some(["", value]) if table.is_none() && value.contains('[') => {
                let unclosed = || Error::at(*line, "a matrix is never closed; the file may be cut short");
                let (inside, after) = value.rsplit_once(']').ok_or_else(unclosed)?;
                after.chars().all(|c| "); \t".contains(c)).then_some(()).ok_or_else(changed)?;
                table = Some(rows(*line, inside.trim_start_matches(|c| c != '['))?);
            }
            Some([subscript, value]) if !is_harmless(subscript, value) => return Err(changed()),
            _ => {}
        }
    }
    table.ok_or_else(|| Error::new(format!("the case has no matrix `{field}`; it may be cut short")))
}

/// In MATLAB a row ends with `;` or with its line. In Python it has brackets of its own.
fn rows(first: usize, inside: &str) -> Result<Table> {
    let (mut table, is_python) = (Table::new(Cells::Spaced), inside.contains(']'));
    for (line, content) in (first..).zip(inside.lines()) {
        let (content, continued) =
            content.split_once("...").map_or((content, is_python), |parts| (parts.0, true));
        for piece in content.split_inclusive([';', ']']) {
            piece
                .split([' ', '\t', ',', ';', '[', ']'])
                .filter(|cell| !cell.is_empty())
                .for_each(|cell| table.push(cell));
            if piece.ends_with([';', ']']) || !continued {
                table.end_line(line)?;
            }
        }
    }
    Ok(table)
}

fn value(row: Row, column: usize) -> Result<f64> {
    let wrong = || {
        format!("column {} must hold a number, not {}; correct the row", column + 1, quoted(row.cell(column)))
    };
    number(row.cell(column)).ok_or_else(|| Error::at(row.line, wrong()))
}

fn network(buses: &[Row], branches: &[Row]) -> Result<Draft> {
    let name = |row: Row, column| {
        value(row, column).map(|_| whole_float(row.cell(column)).unwrap_or_else(|| row.cell(column).into()))
    };
    let (mut draft, mut isolated) = (Draft::default(), FxHashSet::default());
    for &bus in buses {
        if value(bus, BUS_TYPE)? == ISOLATED {
            isolated.insert(name(bus, 0)?);
        } else {
            draft.declare(&name(bus, 0)?).map_err(|error| error.on_line(bus.line))?;
        }
    }
    for &branch in branches {
        if branch.width() != branches[0].width() {
            return Err(Error::at(
                branch.line,
                "this branch has other columns than the first; correct the row",
            ));
        }
        let ends = [name(branch, 0)?, name(branch, 1)?];
        if value(branch, BRANCH_STATUS)? != 0.0 && !ends.iter().any(|end| isolated.contains(end)) {
            let [from, to] = ends.map(|end| draft.declared(&end).map_err(|error| error.on_line(branch.line)));
            draft.push(branch.line, (from?, to?), Way::Both, None)?;
        }
    }
    for (count, noun) in [(isolated.len(), "isolated node"), (branches.len() - draft.links.len(), "link")] {
        if count > 0 {
            draft.notes.push(format!("left out {} not in service", counted(count, noun)).into());
        }
    }
    draft.read_as = "the branches in service".into();
    Ok(draft)
}
