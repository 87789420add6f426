//! How well a reading explains a file, and what the readings share to judge that.

use rustc_hash::FxHashSet;

use crate::{Draft, Format, Mention, Result};

/// The rows that show what a column holds.
pub(super) const SAMPLE: usize = 200;

/// How well a reading explains a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// Only with cells left over, or with loops and repeats.
    Strained,
    /// The shape is right, and no more.
    Possible,
    /// It has the regularity that such files have.
    Likely,
    /// It has marks that do not come about by chance.
    Certain,
}

/// A reading that fits. Its draft is an error if the file is a faulty one of that kind.
pub(super) struct Fit {
    pub(super) reading: Format,
    pub(super) rank: Rank,
    pub(super) draft: Result<Draft>,
}

impl Fit {
    pub(super) fn new(reading: Format, rank: Rank, mut draft: Result<Draft>) -> Self {
        if let Ok(draft) = &mut draft
            && !draft.read_as.starts_with(reading.words())
        {
            draft.read_as.insert_str(0, reading.words());
        }
        Self { reading, rank, draft }
    }

    pub(super) fn gives_same_graph(&self, other: &Self) -> bool {
        fn edges(draft: &Draft) -> FxHashSet<[&str; 2]> {
            let named = draft.links.iter().filter(|link| link.from != link.to);
            let named = named.map(|link| link.pair().map(|node| draft.names[node as usize].as_str()));
            named.map(|[u, v]| [u.min(v), u.max(v)]).collect()
        }
        matches!((&self.draft, &other.draft), (Ok(a), Ok(b)) if a.names.len() == b.names.len() && edges(a) == edges(b))
    }

    pub(super) fn describe(&self) -> String {
        match &self.draft {
            Ok(_) => self.reading.words().into(),
            Err(error) => format!("{} with a fault ({})", self.reading.words(), error.statement()),
        }
    }
}

/// Whether the pairs have no loop and no repeat.
pub(super) fn is_simple<T: Ord + Copy + std::hash::Hash>(mut pairs: impl Iterator<Item = [T; 2]>) -> bool {
    let mut seen = FxHashSet::default();
    pairs.all(|[u, v]| u != v && seen.insert([u.min(v), u.max(v)]))
}

pub(super) fn header_is(answer: bool) -> Mention {
    Mention::Answer("header", answer)
}

pub(super) fn columns(ends: [usize; 2]) -> Mention {
    Mention::Columns(ends.into())
}
