//! `fdc export`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fdc::{Format, Problem};
use serde_json::json;

use crate::cli::exit::Exit;
use crate::cli::files::Files;
use crate::cli::flags::{self, Graph, Limiting};
use crate::cli::{report, terminal};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The extension picks the format: .txt, .csv, .json, .graphml, .mtx, .mat and others, or .dat-s for the SDP. May be repeated
    #[arg(long, short, value_name = "FILE", required = true)]
    output: Vec<PathBuf>,
    /// The problem that a .dat-s file holds [default: a family file's, or else fdla]
    #[arg(long, value_parser = flags::problem())]
    problem: Option<Problem>,
    #[command(flatten)]
    graph: Graph,
    #[command(flatten)]
    limiting: Limiting,
}

/// `None` for the SDP.
fn format_of(path: &Path) -> Result<Option<Format>> {
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("dat-s")) {
        return Ok(None);
    }
    let known = ".txt, .csv, .matrix, .adjlist, .mtx, .npy, .mat, .gml, .graphml, .json, .dot, .net, .col, .g6, .s6 or .dat-s";
    Format::from_extension(path)
        .map(Some)
        .with_context(|| format!("{}: unknown extension; use {known}", path.display()))
}

pub(crate) fn run(args: &Args, json: bool) -> Result<Exit> {
    let mut files = Files::reading(args.graph.inputs().into_iter().chain(args.limiting.inputs()));
    let outputs = args
        .output
        .iter()
        .map(|path| Ok((path, format_of(path)?, files.claim(path)?)))
        .collect::<Result<Vec<_>>>()?;
    let (network, limits) = (args.graph.read()?, args.limiting.limits()?);
    ensure!(
        limits.is_empty() || outputs.iter().any(|(_, format, _)| format.is_none()),
        "only a .dat-s file holds limits; name one, or drop them"
    );
    for (path, format, destination) in outputs {
        let content = format.map_or_else(
            || {
                network
                    .to_sdpa_with(args.problem.unwrap_or(network.problem()), &limits)
                    .map(String::into_bytes)
            },
            |format| network.encode(format),
        );
        destination.write(content.with_context(|| path.display().to_string())?)?;
        if format.is_some() && network.masses().is_some() {
            terminal::tell(
                "note",
                &format!("{}: the masses are left out; only .dat-s holds them", path.display()),
            );
        }
        if matches!(
            format,
            Some(
                Format::MatrixMarket
                    | Format::Npy
                    | Format::Mat
                    | Format::Dimacs
                    | Format::Graph6
                    | Format::Sparse6
            )
        ) {
            terminal::tell(
                "note",
                &format!(
                    "{}: this format numbers the nodes in their order, and holds no names",
                    path.display()
                ),
            );
        }
    }
    let written: Vec<_> = args.output.iter().map(|path| path.display().to_string()).collect();
    let document = json!({ "nodes": network.node_count(), "edges": network.edge_count(), "files": written });
    terminal::answer_on_graph(network.read_as(), json, &document, || {
        vec![format!("wrote {}: {}", written.join(", "), report::size(&network))]
    })?;
    Ok(Exit::Done)
}
