//! Matrix Market, in its coordinate and array forms.

use super::content::Content;
use crate::draft::{Layout, Link, Weight};
use crate::error::{counted, quoted};
use crate::number::required;
use crate::syntax::array::Array;
use crate::text::content_lines;
use crate::{Draft, Error, Result, Way, limits};

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

struct Banner {
    array: bool,
    /// The numbers in an entry's value: 0 for a pattern, 2 for a complex number.
    values: usize,
    symmetry: Symmetry,
}

fn banner(text: &str) -> Result<Banner> {
    let first = text.trim_start().lines().next().unwrap_or("").to_ascii_lowercase();
    let words: Vec<_> = first.split_whitespace().collect();
    let wrong =
        || Error::doubt(1, "expected a banner like `%%MatrixMarket matrix coordinate pattern symmetric`", []);
    let [_, "matrix", layout @ ("coordinate" | "array"), field, symmetry, ..] = words[..] else {
        return Err(wrong());
    };
    let values = match field {
        "pattern" if layout == "coordinate" => 0,
        "real" | "double" | "integer" | "unsigned-integer" => 1,
        "complex" => 2,
        _ => return Err(wrong()),
    };
    let symmetry = match symmetry {
        "general" => Symmetry::General,
        "symmetric" | "hermitian" => Symmetry::Symmetric,
        "skew-symmetric" => Symmetry::Skew,
        _ => return Err(wrong()),
    };
    Ok(Banner { array: layout == "array", values, symmetry })
}

pub(super) fn read(text: &str) -> Result<Content> {
    let banner = banner(text)?;
    let mut lines = content_lines(text, &['%', '#']);
    let (first, sizes) = lines.next().unwrap_or((text.lines().count(), ""));
    let Size { rows, cols, promised } = size_line(&banner, first, sizes)?;
    let mut draft = Draft::default();
    let mirrored = banner.symmetry != Symmetry::General;
    draft.layout = Layout::Matrix { labelled: false, mirrored: banner.symmetry == Symmetry::Symmetric };
    let below = usize::from(banner.symmetry == Symmetry::Skew);
    let mut places =
        (1..=cols).flat_map(|col| (if mirrored { col + below } else { 1 }..=rows).map(move |row| (row, col)));
    let (mut found, mut zeros) = (0, 0);
    for (line, content) in lines {
        found += 1;
        let mut words = content.split_whitespace();
        let mut index = |size: usize| match required(words.next(), line, "an entry's row or column")? {
            index if index <= size as u128 => Ok(index as usize),
            index => Err(Error::at(
                line,
                format!("index {index} is past the matrix's size, {size}; correct one of them"),
            )),
        };
        let Some(ends) = (if banner.array { places.next() } else { Some((index(rows)?, index(cols)?)) })
        else {
            continue;
        };
        match value(&mut draft, banner.values, words).ok_or_else(|| {
            Error::at(line, format!("{} has not one finite value; correct it", quoted(content)))
        })? {
            Some(Weight { value: 0.0, .. }) => zeros += usize::from(!banner.array && ends.0 != ends.1),
            weight => draft.push(line, ends, Way::of(!mirrored), weight)?,
        }
    }
    if found != promised {
        return Err(Error::miscount(first, "entries", promised, found as usize));
    }
    if zeros > 0 {
        draft.notes.push(format!("took {} for no link", counted(zeros, "stored zero")).into());
    }
    let is_unit = |link: &Link| link.weight.is_none_or(|weight| weight.value.abs() == 1.0);
    let based = draft.links.iter().all(|link| link.from.min(link.to) > 0);
    let like_incidence =
        !mirrored && based && draft.links.len() == 2 * rows && draft.links.iter().all(is_unit);
    if rows != cols || like_incidence {
        return array(
            &draft,
            Array {
                first: 1,
                sparse: !banner.array || rows == cols,
                ..Array::dense(rows, cols, draft.digits)?
            },
        );
    }
    draft.names = Draft::numbered(1, rows as u128)?.names;
    rebase(draft).map(Content::Graph)
}

/// The entries as they are, for the readings to say what they mean.
fn array(draft: &Draft, mut array: Array) -> Result<Content> {
    for link in &draft.links {
        let [row, col] = [link.from, link.to].map(|index| (index as usize).wrapping_sub(1));
        array.add(row, col, link.weight.map_or(1.0, |weight| weight.value))?;
    }
    Ok(Content::Array(array.finish()))
}

struct Size {
    rows: usize,
    cols: usize,
    /// The number of entries.
    promised: u128,
}

fn size_line(banner: &Banner, line: usize, sizes: &str) -> Result<Size> {
    let mut words = sizes.split_whitespace();
    let rows = required(words.next(), line, "the number of rows")?;
    let cols = required(words.next(), line, "the number of columns")?;
    if rows != cols && banner.symmetry != Symmetry::General {
        return Err(Error::at(
            line,
            format!("the matrix is {rows} by {cols}, and a symmetric one must be square"),
        ));
    }
    limits::check(rows.max(cols), limits::NODES, "nodes")?;
    let entries = match (banner.array, banner.symmetry) {
        (false, _) => {
            limits::check(required(words.next(), line, "the number of entries")?, limits::EDGES, "entries")?
                as u128
        }
        (true, Symmetry::General) => rows * cols,
        (true, Symmetry::Symmetric) => rows * (rows + 1) / 2,
        (true, Symmetry::Skew) => rows * rows.saturating_sub(1) / 2,
    };
    Ok(Size { rows: rows as usize, cols: cols as usize, promised: entries })
}

/// `None` if the value is broken; `Some(None)` if the file is a pattern.
fn value<'a>(
    draft: &mut Draft,
    values: usize,
    mut words: impl Iterator<Item = &'a str>,
) -> Option<Option<Weight>> {
    let mut next = || draft.weight(words.next()?);
    let value = match values {
        // Some published patterns have values all the same.
        0 => return Some(next()),
        1 => next()?,
        _ => Weight::binary(next()?.value.hypot(next()?.value)),
    };
    words.next().is_none_or(|word| word.starts_with('%')).then_some(Some(value))
}

/// Turns indices into node numbers. They start from 1, but some published files start from 0.
fn rebase(mut draft: Draft) -> Result<Draft> {
    let nodes = draft.names.len();
    let uses = |index: usize| draft.links.iter().find(|link| [link.from, link.to].contains(&(index as u32)));
    match (uses(0), uses(nodes)) {
        (None, _) => {
            draft.links.iter_mut().for_each(|link| (link.from, link.to) = (link.from - 1, link.to - 1))
        }
        (Some(_), None) => {
            draft.names = (0..nodes).map(|name| name.to_string()).collect();
            draft
                .notes
                .push("the indices start from 0, where Matrix Market starts from 1; so do the names".into());
        }
        (Some(link), Some(_)) => {
            return Err(Error::at(
                link.line as usize,
                format!("index 0 is outside 1 to {nodes}; correct it"),
            ));
        }
    }
    Ok(draft)
}
