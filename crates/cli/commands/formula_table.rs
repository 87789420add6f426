//! `fdc formula` on a spec with ranges.

use anyhow::Result;
use fdc::{EdgeClass, Formula, Front, ReadOptions};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::cli::exit::Exit;
use crate::cli::{report, terminal};

/// What is shown of one graph. The formula itself is not kept, since it may hold its graph.
struct Row {
    document: Value,
    cells: [String; 3],
    exit: Exit,
}

/// As in a batch, a graph that is refused does not stop the others.
pub(super) fn run(specs: &[String], reading: &ReadOptions, json: bool) -> Result<Exit> {
    let rows: Vec<_> = specs.par_iter().map(|spec| row(spec, reading)).collect::<Result<_>>()?;
    let document = json!({ "members": rows.iter().map(|row| &row.document).collect::<Vec<_>>() });
    terminal::answer(json, &document, || {
        report::table(["graph", "SLEM", "weights"], rows.iter().map(|row| row.cells.clone()))
    })?;
    Ok(rows.iter().map(|row| row.exit).fold(Exit::Done, Exit::max))
}

fn row(spec: &str, reading: &ReadOptions) -> Result<Row> {
    let (mut document, [slem, rest], exit) = match Formula::read(spec, reading) {
        Ok(formula) => {
            let weights: Vec<_> =
                formula.classes.iter().map(|class| format!("{}: {}", class.kind, weight(class))).collect();
            (serde_json::to_value(&formula)?, [report::slem(formula.slem), weights.join("; ")], Exit::Done)
        }
        Err(error) => {
            let error = error.spelled(Front::Command);
            (json!({ "error": error }), ["-".into(), error], Exit::BadInput)
        }
    };
    document["graph"] = spec.into();
    Ok(Row { document, cells: [spec.into(), slem, rest], exit })
}

/// It is a fraction where the formula gives one.
pub(super) fn weight(class: &EdgeClass) -> String {
    class.fraction.clone().unwrap_or_else(|| format!("{:?}", class.weight))
}
