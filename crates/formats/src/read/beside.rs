//! What a file says of its links under other keys or in other variables, which must not be dropped.

use super::content::{Content, Part};
use crate::Draft;
use crate::draft::Zeros;
use crate::syntax::stated::{Count, Stated};
use crate::syntax::table::Table;
use crate::syntax::value::Value;

const WEIGHTS: [&str; 4] = ["weights", "edge_weight", "values", "w"];

#[derive(Default)]
pub(super) struct Beside {
    stated: Vec<Stated>,
    weights: Vec<String>,
}

fn size((key, value): &(Value, Value)) -> Option<Stated> {
    let (key, line, count) = (key.scalar()?, key.line, Count::LeastNodes);
    match (key, value.list()) {
        ("nodes" | "vertices" | "V", Some(nodes)) => Some(Stated { line, count, value: nodes.len() }),
        ("size", Some([rows, cols])) if rows.scalar() == cols.scalar() => {
            Stated::parse(line, count, rows.scalar()?)
        }
        ("n" | "V", None) => Stated::parse(line, count, value.scalar()?),
        // `num_edges` is the count of all of them, and `lost_edges` is not.
        _ if key.contains('_') && !key.starts_with("n_") && !key.starts_with("num") => None,
        _ => Stated::parse(line, Count::named(key)?, value.scalar()?),
    }
}

impl Beside {
    /// Sizes count only if the mapping `is_one_graph`, and not several to choose from.
    pub(super) fn of(root: &Value, is_one_graph: bool) -> Self {
        let weights = WEIGHTS.iter().find_map(|key| root.get(key)?.list()).unwrap_or_default();
        Self {
            stated: root.map().unwrap_or_default().iter().filter(|_| is_one_graph).filter_map(size).collect(),
            weights: weights.iter().map_while(|weight| Some(weight.scalar()?.into())).collect(),
        }
    }

    pub(super) fn of_parts(parts: &[Part]) -> Self {
        let vector = |(name, part): &Part| match part {
            Ok(Content::Array(array)) if WEIGHTS.contains(&&**name) && array.rows.min(array.cols) == 1 => {
                array.to_table().ok()
            }
            _ => None,
        };
        let cells =
            |table: Table| table.rows().iter().flat_map(|row| row.cells().map(String::from)).collect();
        Self { stated: Vec::new(), weights: parts.iter().find_map(vector).map(cells).unwrap_or_default() }
    }

    /// The weights go to a list that has as many links, and no weights of its own.
    pub(super) fn lend(&mut self, draft: &mut Draft) {
        draft.stated.append(&mut self.stated);
        if self.weights.len() == draft.links.len() && draft.links.iter().all(|link| link.weight.is_none()) {
            for (link, text) in self.weights.iter().enumerate() {
                (draft.links[link].weight, draft.zeros) = (draft.named_weight(text), Zeros::Doubtful);
            }
        }
    }
}
