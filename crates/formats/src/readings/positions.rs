//! One node a row, with its coordinates. Nodes within a radius are linked.

use rustc_hash::FxHashSet;

use super::cells::Row;
use super::frames;
use super::header::below_titles;
use crate::error::quoted;
use crate::geometry::{Point, pairs_within};
use crate::read::ReadOptions;
use crate::read::number::{merge_float_names, number, whole};
use crate::{Draft, Error, Result};

pub(super) fn read(rows: &[Row], spaced: bool, radius: f64, options: &ReadOptions) -> Result<Draft> {
    if !(radius > 0.0 && radius.is_finite()) {
        return Err(Error::new(format!("--radius must be a positive number, not {radius}")));
    }
    let mut draft = Draft::default();
    let rows = below_titles(rows, &mut draft.notes);
    let headed = options.header.unwrap_or_else(|| is_header(rows, spaced, &mut draft.notes));
    let (header, data) = (headed.then_some(rows[0]), &rows[usize::from(headed)..]);
    if data.is_empty() {
        return Ok(draft);
    }
    let shift =
        frames::row_names(header.filter(|_| options.columns.is_none()), data, spaced, &mut draft.notes);
    let shifted = |axes: Vec<usize>| axes.into_iter().map(|axis| axis + shift).collect();
    let axes = match options.columns.clone().or_else(|| named_axes(header?, &mut draft.notes).map(shifted)) {
        Some(axes) => axes,
        None => unnamed_axes(data, &mut draft.notes)?,
    };
    if axes.is_empty() || axes.len() > 3 {
        return Err(Error::new("positions have 1 to 3 coordinates; name their columns with --columns"));
    }
    let id = header
        .and_then(|header| column(header, &["id", "node", "name", "label"]))
        .map(|column| column + shift)
        .or((!axes.contains(&0)).then_some(0));
    let mut points = Vec::with_capacity(data.len());
    for (place, &row) in data.iter().enumerate() {
        let name = id.map_or_else(|| place.to_string(), |column| row.cell(column).to_owned());
        draft.declare(&name).map_err(|error| error.on_line(row.line))?;
        points.push(point(row, &axes)?);
    }
    for (u, v) in pairs_within(&points, radius)? {
        draft.link(u, v, false)?;
    }
    merge_float_names(&mut draft);
    draft.hint = Some("a larger --radius links more nodes".into());
    Ok(draft)
}

fn is_header(rows: &[Row], spaced: bool, notes: &mut Vec<String>) -> bool {
    let (first, data) = (rows[0], &rows[1..]);
    if !frames::numbers_columns(first, spaced) {
        return first.filled().all(|cell| number(cell).is_none());
    }
    let headed = first.cell(0).is_empty() || frames::heads_unlike_cells(first, data);
    let (reading, other) = if headed { ("header", "no") } else { ("position", "yes") };
    notes.push(format!("took line {} for a {reading}; otherwise pass --header {other}", first.line));
    headed
}

fn column(header: Row, names: &[&str]) -> Option<usize> {
    names.iter().find_map(|name| header.cells().position(|cell| cell.eq_ignore_ascii_case(name)))
}

fn named_axes(header: Row, notes: &mut Vec<String>) -> Option<Vec<usize>> {
    if let (Some(x), Some(y)) = (column(header, &["x"]), column(header, &["y"])) {
        return Some([x, y].into_iter().chain(column(header, &["z"])).collect());
    }
    let axes =
        vec![column(header, &["lon", "lng", "long", "longitude"])?, column(header, &["lat", "latitude"])?];
    notes.push("took longitude and latitude for plane coordinates, so the radius is in degrees".into());
    Some(axes)
}

fn unnamed_axes(data: &[Row], notes: &mut Vec<String>) -> Result<Vec<usize>> {
    let width = data[0].width();
    if let Some(row) = data.iter().find(|row| row.width() != width) {
        return Err(Error::at(
            row.line,
            format!("this row has {} cells, and the first has {width}; correct it", row.width()),
        ));
    }
    let mut seen = FxHashSet::default();
    let worded = data.iter().all(|row| number(row.cell(0)).is_none());
    let numbered = width > 2 && data.iter().all(|row| whole(row.cell(0)).is_some_and(|id| seen.insert(id)));
    if width == 3 && !worded {
        let (reading, other) = if numbered { ("id, x, y", "1,2,3") } else { ("x, y, z", "2,3") };
        notes.push(format!("read the columns as {reading}; otherwise pass --columns {other}"));
    }
    Ok((usize::from(worded || numbered || width == 4)..width).collect())
}

fn point(row: Row, axes: &[usize]) -> Result<Point> {
    let mut point = [0.0; 3];
    for (coordinate, &axis) in point.iter_mut().zip(axes) {
        let cell = row.cell(axis);
        let wrong = || {
            Error::at(
                row.line,
                format!("{} is not a coordinate; correct it, or pass --columns", quoted(cell)),
            )
        };
        *coordinate = number(cell).ok_or_else(wrong)?;
    }
    Ok(point)
}
