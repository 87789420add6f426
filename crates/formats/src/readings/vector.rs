//! A weight for each edge of a network, in its order, down one column or along one row.

use crate::draft::Way;
use crate::error::{counted, quoted};
use crate::number::number;
use crate::syntax::table::Row;
use crate::{Draft, Error, Network, Result};

/// `None` for rows of another shape.
pub(super) fn read(rows: &[Row], network: &Network) -> Option<Result<Draft>> {
    let is_name = |cell| network.names().any(|name| name == cell);
    // pandas numbers the rows, and heads the column with 0.
    let margin = usize::from(rows[0].cell(0).is_empty() && super::frames::counts_up(&rows[1..]));
    let is_title = |cell| number(cell).is_none() || (cell == "0" && rows.len() == network.edge_count() + 1);
    let cells: Vec<_> = match rows {
        [.., last]
            if rows.iter().all(|row| row.width() == margin + 1) && number(last.cell(margin)).is_some() =>
        {
            let top = usize::from(is_title(rows[0].cell(margin)));
            rows[top..].iter().map(|row| (row.line, row.cell(margin))).collect()
        }
        [row] if row.is_numeric() && !(row.width() <= 3 && is_name(row.cell(0)) && is_name(row.cell(1))) => {
            row.cells().map(|cell| (row.line, cell)).collect()
        }
        _ => return None,
    };
    (network.edge_count() > 0).then(|| draft(&cells, network))
}

fn draft(cells: &[(usize, &str)], network: &Network) -> Result<Draft> {
    if cells.len() != network.edge_count() {
        let [values, edges] = [counted(cells.len(), "value"), counted(network.edge_count(), "edge")];
        return Err(Error::new(format!("{values} for {edges}; give one for each, in the graph's order")));
    }
    let mut draft = Draft::default();
    (draft.names, draft.read_as) =
        (network.names().map(String::from).collect(), "a vector in edge order".into());
    for (&(line, cell), ends) in cells.iter().zip(network.edges()) {
        let fault = || Error::at(line, format!("{} is no number; give each edge its weight", quoted(cell)));
        let weight = draft.weight(cell).ok_or_else(fault)?;
        draft.push(line, ends, Way::Both, Some(weight))?;
    }
    Ok(draft)
}
