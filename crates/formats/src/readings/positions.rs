//! One node a row, with its coordinates. Nodes within a radius are linked.

use fdc_graph::geometry::{Point, pairs_within};
use rustc_hash::FxHashSet;

use super::fit::header_is;
use super::frames;
use super::header::below_titles;
use crate::error::quoted;
use crate::number::{number, whole};
use crate::options::Request;
use crate::syntax::table::Row;
use crate::{Draft, Error, Mention, Message, Result, Way};

pub(super) fn read(rows: &[Row], radius: f64, request: Request) -> Result<Draft> {
    if !(radius > 0.0 && radius.is_finite()) {
        return Err(Error::new(format!("the radius must be a positive number, not {radius}")));
    }
    let (mut draft, given) = (Draft::default(), &request.options.columns);
    draft.read_as = "node positions".into();
    let rows = below_titles(rows, &mut draft.notes);
    let headed = request.header.unwrap_or_else(|| is_header(rows, &mut draft.notes));
    let (header, data) = (headed.then_some(rows[0]), &rows[usize::from(headed)..]);
    if data.is_empty() {
        return Ok(draft);
    }
    let shift = frames::row_names(header.filter(|_| given.is_none()), data, &mut draft.notes);
    let shifted = |axes: Vec<usize>| axes.into_iter().map(|axis| axis + shift).collect();
    let axes = match given.clone().or_else(|| named_axes(header?, &mut draft.notes).map(shifted)) {
        Some(axes) => axes,
        None => unnamed_axes(data, &mut draft.notes)?,
    };
    if axes.is_empty() || axes.len() > 3 {
        return Err(Error::new("positions have 1 to 3 coordinates; head their columns `x`, `y` and `z`"));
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
        draft.link(u, v, Way::Both)?;
    }
    draft.merge_float_names();
    draft.hints.push("a larger radius would link more nodes".into());
    Ok(draft)
}

fn is_header(rows: &[Row], notes: &mut Vec<Message>) -> bool {
    let (first, data) = (rows[0], &rows[1..]);
    if !frames::numbers_columns(first) {
        return first.filled().all(|cell| number(cell).is_none());
    }
    let headed = first.cell(0).is_empty() || frames::heads_unlike_cells(first, data);
    let note = format!("took line {} for a {}", first.line, if headed { "header" } else { "position" });
    notes.push(Message::new(note).offering([header_is(!headed)]));
    headed
}

fn column(header: Row, names: &[&str]) -> Option<usize> {
    names.iter().find_map(|name| header.cells().position(|cell| cell.eq_ignore_ascii_case(name)))
}

fn named_axes(header: Row, notes: &mut Vec<Message>) -> Option<Vec<usize>> {
    if let (Some(x), Some(y)) = (column(header, &["x"]), column(header, &["y"])) {
        return Some([x, y].into_iter().chain(column(header, &["z"])).collect());
    }
    let axes =
        vec![column(header, &["lon", "lng", "long", "longitude"])?, column(header, &["lat", "latitude"])?];
    notes.push("took longitude and latitude for plane coordinates, so the radius is in degrees".into());
    Some(axes)
}

fn unnamed_axes(data: &[Row], notes: &mut Vec<Message>) -> Result<Vec<usize>> {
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
        let (reading, other) = if numbered { ("id, x, y", vec![0, 1, 2]) } else { ("x, y, z", vec![1, 2]) };
        notes
            .push(Message::new(format!("read the columns as {reading}")).offering([Mention::Columns(other)]));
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
                format!("{} is not a coordinate; correct it, or head the columns `x` and `y`", quoted(cell)),
            )
        };
        *coordinate = number(cell).ok_or_else(wrong)?;
    }
    Ok(point)
}
