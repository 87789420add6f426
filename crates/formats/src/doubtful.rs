//! Values that may mean "no link": a zero weight in a list, and a −1 all over a matrix.

use rustc_hash::FxHashSet;

use crate::draft::{Layout, Link, Zeros};
use crate::error::counted;
use crate::{Draft, Error, Mention, Result};

/// Keeps or drops the doubtful links as `are_links` says, and refuses the draft if that is needed and not given.
pub(crate) fn settle(draft: &mut Draft, are_links: Option<bool>) -> Result<()> {
    let value = match draft.layout {
        Layout::List if are_links.is_some() || has_doubtful_zeros(draft) => 0.0,
        Layout::List => return Ok(()),
        Layout::Matrix { mirrored, .. } => match filler(draft, 1 + usize::from(mirrored)) {
            Some(value) => value,
            None if are_links.is_some() => -1.0,
            None => {
                note_if_full(draft, 1 + usize::from(mirrored));
                return Ok(());
            }
        },
    };
    let is_doubtful = |link: &Link| link.weight.is_some_and(|weight| weight.value == value);
    let count = draft.links.iter().filter(|link| is_doubtful(link)).count();
    match are_links {
        Some(false) if count > 0 => {
            draft.links.retain(|link| !is_doubtful(link));
            draft.notes.push(format!("took {} of {value} for no link", counted(count, "value")).into());
            Ok(())
        }
        Some(_) => Ok(()),
        None => {
            let line = draft.links.iter().find(|link| is_doubtful(link)).map_or(0, |link| link.line);
            let doubt = match draft.layout {
                Layout::List => {
                    format!("a weight of zero or its like, in {}, may mean no link", counted(count, "row"))
                }
                Layout::Matrix { .. } => {
                    format!("the negative value {value} fills the matrix, and may mean no link")
                }
            };
            Err(Error::doubt(
                line as usize,
                doubt,
                [false, true].map(|yes| Mention::Answer("doubtful_links", yes)),
            ))
        }
    }
}

/// Distances and costs fill a matrix, often with some large number for no link.
fn note_if_full(draft: &mut Draft, copies: usize) {
    let (nodes, entries) = (draft.names.len(), || draft.links.iter().filter(|link| link.from != link.to));
    let large = entries().any(|link| link.weight.is_some_and(|weight| weight.value > 1.0));
    if nodes > 3 && large && copies * entries().count() == nodes * (nodes - 1) {
        draft.notes.push(
            "no entry is 0, so every pair is linked; if some value means no link, replace it by 0".into(),
        );
    }
}

/// Whether dropping the zeros would change the graph, and the list may mean that.
fn has_doubtful_zeros(draft: &Draft) -> bool {
    let is_zero = |link: &&Link| link.weight.is_some_and(|weight| weight.value == 0.0);
    let links = || draft.links.iter().filter(|link| link.from != link.to);
    // A column of nothing but zeros holds the keys of a multigraph.
    if draft.zeros == Zeros::Links
        || !links().any(|link| is_zero(&link))
        || links().all(|link| is_zero(&link))
    {
        return false;
    }
    let mut pairs: FxHashSet<_> = links().filter(|link| !is_zero(link)).map(Link::pair).collect();
    let sure = pairs.len();
    pairs.extend(links().map(Link::pair));
    let nodes = draft.names.len();
    pairs.len() > sure
        && (draft.zeros == Zeros::Doubtful || (nodes > 3 && pairs.len() == nodes * (nodes - 1) / 2))
}

/// The one negative whole number that stands beside positive entries, more often than zero does.
/// A Laplacian has no positive entry off its diagonal, and a signed network is mostly zeros.
fn filler(draft: &Draft, copies: usize) -> Option<f64> {
    let entries =
        || draft.links.iter().filter(|link| link.from != link.to).filter_map(|link| Some(link.weight?.value));
    let value = entries().find(|&entry| entry < 0.0).filter(|value| value.fract() == 0.0)?;
    let fillers = entries().filter(|&entry| entry == value).count();
    let positive = entries().filter(|&entry| entry > 0.0).count();
    let nodes = draft.names.len();
    let zeros = (nodes * (nodes - 1)).saturating_sub(copies * (fillers + positive));
    let on_diagonal =
        |link: &&Link| link.from == link.to && link.weight.is_some_and(|weight| weight.value == value);
    let usual = copies * fillers > zeros || draft.links.iter().filter(on_diagonal).count() == nodes;
    (positive > 0 && fillers + positive == entries().count() && usual).then_some(value)
}
