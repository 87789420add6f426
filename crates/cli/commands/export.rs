//! `fdc export`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fdc::{Format, Limits, Network, Problem};
use serde_json::json;

use crate::cli::exit::Exit;
use crate::cli::files::{Destination, Files};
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

/// A file that is to hold the graph, or its SDP.
pub(crate) struct Export {
    destination: Destination,
    path: PathBuf,
    format: Option<Format>,
}

impl Export {
    pub(crate) fn claim(path: &Path, files: &mut Files) -> Result<Self> {
        Ok(Self { format: format_of(path)?, destination: files.claim(path)?, path: path.into() })
    }

    /// Writes the files, and says what each leaves out.
    pub(crate) fn write_all(
        files: &[Self],
        network: &Network,
        problem: Problem,
        limits: &Limits,
    ) -> Result<Vec<String>> {
        use Format::{Dimacs, Graph6, Mat, MatrixMarket, Npy, Sparse6};
        let holds_limits = files.iter().any(|file| file.format.is_none());
        ensure!(limits.is_empty() || holds_limits, "only a .dat-s file holds limits; name one, or drop them");
        let mut notes = Vec::new();
        for Self { destination, path, format } in files {
            let program = || network.to_sdpa_with(problem, limits).map(String::into_bytes);
            let content = format.map_or_else(program, |format| network.encode(format));
            destination.write(content.with_context(|| path.display().to_string())?)?;
            if format.is_some() && network.masses().is_some() {
                notes.push(format!("{}: the masses are left out; only .dat-s holds them", path.display()));
            }
            if matches!(format, Some(MatrixMarket | Npy | Mat | Dimacs | Graph6 | Sparse6)) {
                notes.push(format!(
                    "{}: this format numbers the nodes in their order, and holds no names",
                    path.display()
                ));
            }
        }
        Ok(notes)
    }
}

pub(crate) fn run(args: &Args, json: bool) -> Result<Exit> {
    let mut files = Files::reading(args.graph.inputs().into_iter().chain(args.limiting.inputs()));
    let outputs: Vec<_> =
        args.output.iter().map(|path| Export::claim(path, &mut files)).collect::<Result<_>>()?;
    let (network, limits) = (args.graph.read()?, args.limiting.limits()?);
    terminal::notes(&Export::write_all(
        &outputs,
        &network,
        args.problem.unwrap_or(network.problem()),
        &limits,
    )?);
    let written: Vec<_> = args.output.iter().map(|path| path.display().to_string()).collect();
    let document = json!({ "nodes": network.node_count(), "edges": network.edge_count(), "files": written });
    terminal::answer_on_graph(network.read_as(), json, &document, || {
        vec![format!("wrote {}: {}", written.join(", "), report::size(&network))]
    })?;
    Ok(Exit::Done)
}
