//! Specs with ranges, such as `star:n=2..6,m=1..4`.

use anyhow::{Result, ensure};

const MOST_GRAPHS: u64 = 100_000;

/// Every spec that the ranges give, with both ends included and the last range running fastest.
pub(crate) fn expand(graph: &str) -> Result<Vec<String>> {
    if !fdc_graph::family::is_spec(graph) {
        return Ok(vec![graph.into()]);
    }
    let mut specs = vec![String::new()];
    for item in graph.split_inclusive(',') {
        let (body, comma) = item.strip_suffix(',').map_or((item, ""), |body| (body, ","));
        let range = body.split_once('=').and_then(|(key, value)| {
            let (first, last) = value.split_once("..")?;
            Some((key, first.trim().parse::<u64>().ok()?, last.trim().parse::<u64>().ok()?))
        });
        let items = match range {
            Some((key, first, last)) => {
                ensure!(first <= last, "the range {first}..{last} is empty; put its smaller end first");
                ensure!(
                    last - first < MOST_GRAPHS / specs.len() as u64,
                    "the ranges are past the limit of {MOST_GRAPHS} graphs; split them"
                );
                (first..=last).map(|value| format!("{key}={value}{comma}")).collect()
            }
            None => vec![item.to_owned()],
        };
        specs =
            specs.iter().flat_map(|start| items.iter().map(move |item| format!("{start}{item}"))).collect();
    }
    Ok(specs)
}
