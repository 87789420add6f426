//! `fdc orbits`.

use anyhow::Result;
use fdc::{Network, Orbits};
use serde_json::json;

use crate::cli::exit::Exit;
use crate::cli::flags::Graph;
use crate::cli::report::{self, counted, line};
use crate::cli::terminal;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    graph: Graph,
}

pub(crate) fn run(args: &Args, json: bool) -> Result<Exit> {
    let network = args.graph.read()?;
    let orbits = fdc::orbits(&network);
    let names: Vec<_> = network.names().collect();
    let ends: Vec<_> = network.edges().map(|(u, v)| [names[u], names[v]]).collect();
    let document = json.then(|| {
        json!({
            "group_order": orbits.group_order,
            "complete": orbits.complete,
            "node_orbits": named(&orbits.node_orbits, &names),
            "edge_orbits": named(&orbits.edge_orbits, &ends),
            "blocks": orbits.blocks,
        })
    });
    terminal::answer_on_graph(network.read_as(), json, &document, || summary(&network, &orbits))?;
    if orbits.complete {
        return Ok(Exit::Done);
    }
    terminal::tell(
        "note",
        "this answer is partial: the search ran out of budget, so the true orbits may be larger",
    );
    Ok(Exit::Stopped)
}

fn named<T: Copy>(orbits: &[Vec<usize>], names: &[T]) -> Vec<Vec<T>> {
    orbits.iter().map(|orbit| orbit.iter().map(|&member| names[member]).collect()).collect()
}

fn summary(network: &Network, orbits: &Orbits) -> Vec<String> {
    let (nodes, edges) = (orbits.node_orbits.len(), orbits.edge_orbits.len());
    let bound = if orbits.complete { "" } else { "at least " };
    let variables = format!("{} in place of {}", counted(edges, "variable"), network.edge_count());
    vec![
        line("graph", report::size(network)),
        line("group", format!("order {bound}{}", abridged(&orbits.group_order))),
        line("orbits", format!("{}, {}", counted(nodes, "node orbit"), counted(edges, "edge orbit"))),
        line("blocks", format!("of size {}, in place of {}", sizes(&orbits.blocks), network.node_count())),
        line("saving", format!("{variables}; the cubic work of a solve is {}", saving(network, orbits))),
    ]
}

fn abridged(digits: &str) -> String {
    if digits.len() <= 20 {
        return digits.into();
    }
    format!("{}.{}…e{}", &digits[..1], &digits[1..5], digits.len() - 1)
}

/// The largest few, with repeats counted.
fn sizes(blocks: &[usize]) -> String {
    const SHOWN: usize = 8;
    let mut blocks = blocks.to_vec();
    blocks.sort_unstable_by(|a, b| b.cmp(a));
    let run = |(place, same): (usize, &[usize])| match same.len() {
        _ if place == SHOWN => "…".into(),
        1 => same[0].to_string(),
        times => format!("{} ({times} times)", same[0]),
    };
    blocks.chunk_by(PartialEq::eq).take(SHOWN + 1).enumerate().map(run).collect::<Vec<_>>().join(", ")
}

fn saving(network: &Network, orbits: &Orbits) -> String {
    let cube = |size: usize| (size as f64).powi(3);
    let whole = 2.0 * cube(network.node_count()) + cube(network.edge_count());
    let reduced = 2.0 * orbits.blocks.iter().copied().map(cube).sum::<f64>() + cube(orbits.edge_orbits.len());
    match reduced / whole {
        share if share < 0.01 => format!("{share:.1e} of what it was"),
        share => format!("{:.0}% of what it was", 100.0 * share),
    }
}
