//! `fdc orbits`.

use anyhow::Result;
use fdc::{Network, Orbits};
use serde_json::json;

use crate::exit::Exit;
use crate::flags::Graph;
use crate::report::{self, counted, line};
use crate::terminal;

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
    terminal::answer(json, &document, || summary(&network, &orbits))?;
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
    let digits = &orbits.group_order;
    let order = if digits.len() > 20 {
        format!("{}.{}…e{}", &digits[..1], &digits[1..5], digits.len() - 1)
    } else {
        digits.clone()
    };
    let mut blocks = orbits.blocks.clone();
    blocks.sort_unstable_by(|a, b| b.cmp(a));
    let runs = blocks.chunk_by(PartialEq::eq).map(|same| {
        if same.len() > 1 { format!("{} ({} times)", same[0], same.len()) } else { same[0].to_string() }
    });
    let runs: Vec<_> = runs.collect();
    let cube = |size: usize| (size as f64).powi(3);
    let whole = 2.0 * cube(network.node_count()) + cube(network.edge_count());
    let reduced = 2.0 * blocks.iter().copied().map(cube).sum::<f64>() + cube(orbits.edge_orbits.len());
    vec![
        line("graph", report::size(network)),
        line("group", format!("order {}{order}", if orbits.complete { "" } else { "at least " })),
        line(
            "orbits",
            format!(
                "{}, {}",
                counted(orbits.node_orbits.len(), "node orbit"),
                counted(orbits.edge_orbits.len(), "edge orbit")
            ),
        ),
        line(
            "blocks",
            format!(
                "of size {}{}, in place of {}",
                runs[..runs.len().min(8)].join(", "),
                if runs.len() > 8 { ", …" } else { "" },
                network.node_count()
            ),
        ),
        line(
            "saving",
            format!(
                "{} in place of {}; the cubic work of a solve falls {:.1}-fold",
                counted(orbits.edge_orbits.len(), "variable"),
                network.edge_count(),
                whole / reduced
            ),
        ),
    ]
}
