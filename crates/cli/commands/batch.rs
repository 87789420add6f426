//! `fdc batch`: a stream of graphs in, a stream of JSON lines out, in order and in constant memory.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result, ensure};
use fdc::{FamilyFile, Format, Front, Network, ReadOptions, Solution};
use fdc_formats::read::looks_like_graph6;
use fdc_formats::text;
use fdc_graph::family::is_spec;
use serde::Serialize;

use super::solve::Record;
use crate::cli::exit::Exit;
use crate::cli::flags::{Reading, Solving};
use crate::cli::{memory, ranges, terminal};

/// How many lines each thread may run ahead of a slow one.
const AHEAD: usize = 64;

#[derive(Clone, clap::Args)]
pub(crate) struct Args {
    /// One graph a line: graph6, sparse6, a path, or a spec, which may have ranges such as seed=1..100. Or one such spec
    #[arg(default_value = "-")]
    file: PathBuf,
    /// The number of threads [default: one a core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Solve only every Nth graph, starting with the Ith
    #[arg(long, value_name = "I/N", default_value = "1/1", value_parser = shard)]
    shard: (usize, usize),
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    solving: Solving,
}

fn shard(text: &str) -> Result<(usize, usize), String> {
    let parsed = text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
    parsed
        .filter(|&(index, count)| (1..=count).contains(&index))
        .ok_or("write it as I/N, with I from 1 to N".into())
}

#[derive(Serialize)]
struct Line<'a> {
    /// Its number in the input, so that shards can be merged.
    line: usize,
    graph: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    read_as: Option<&'a str>,
    #[serde(flatten)]
    record: Option<Record<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

type Reply = Result<(String, Exit)>;

pub(crate) fn run(args: &Args) -> Result<Exit> {
    let jobs = args.jobs.map_or_else(memory::threads, usize::from);
    ensure!(jobs <= 4096, "--jobs is past its limit of 4096");
    args.solving.limiting.limits()?;
    rayon::ThreadPoolBuilder::new().num_threads(jobs).build_global()?;
    let is_graph = |line: &fdc_formats::Result<String>| {
        line.as_ref().map_or(true, |line| !line.is_empty() && !line.starts_with('#'))
    };
    let lines = (1..).zip(input(&args.file)?).filter(move |(_, line)| is_graph(line)).flat_map(written_out);
    let (index, count) = args.shard;
    // A failure to read concerns every shard.
    let mine = (0..)
        .zip(lines)
        .filter(move |(place, (_, line))| place % count + 1 == index || line.is_err())
        .map(|entry| entry.1);

    let (queue, replies) = sync_channel(AHEAD * jobs);
    let shared = Arc::new((args.clone(), Mutex::new((mine, queue))));
    for _ in 0..jobs {
        let shared = shared.clone();
        // Not joined: when the reader of our output goes, a worker may be blocked on its input.
        std::thread::Builder::new()
            .spawn(move || work(&shared.0, &shared.1))
            .context("cannot start a thread; lower --jobs")?;
    }
    drop(shared);
    let mut highest = Exit::Done;
    for reply in replies {
        let (line, exit) = reply.recv().context("a worker died")??;
        highest = highest.max(exit);
        if !terminal::print_line(&line)? {
            break;
        }
    }
    Ok(highest)
}

/// A spec in the place of the file is its only line.
fn input(file: &Path) -> Result<Box<dyn Iterator<Item = fdc_formats::Result<String>> + Send>> {
    let is_family = FamilyFile::named_by(file, &ReadOptions::default()).is_some();
    Ok(match file.to_str().filter(|&text| is_family || (is_spec(text) && !file.exists())) {
        Some(spec) => Box::new(std::iter::once(Ok(spec.to_owned()))),
        None => Box::new(text::lines(file)?),
    })
}

/// A spec with ranges stands for many. One whose ranges are wrong is left for `solve` to refuse.
fn written_out(
    (line, text): (usize, fdc_formats::Result<String>),
) -> Vec<(usize, fdc_formats::Result<String>)> {
    match text.as_deref().map(ranges::expand) {
        Ok(Ok(specs)) => specs.into_iter().map(|spec| (line, Ok(spec))).collect(),
        _ => vec![(line, text)],
    }
}

/// Taking a line and a place in the queue under one lock keeps the output in order.
fn work(
    args: &Args,
    source: &Mutex<(impl Iterator<Item = (usize, fdc_formats::Result<String>)>, SyncSender<Receiver<Reply>>)>,
) -> Option<()> {
    loop {
        let (reply, place) = sync_channel(1);
        let (number, line) = {
            let mut source = source.lock().ok()?;
            let next = source.0.next()?;
            source.1.send(place).ok().map(|()| next)?
        };
        reply.send(line.map_err(Into::into).and_then(|line| answer(args, number, &line))).ok()?;
    }
}

fn answer(args: &Args, line: usize, graph: &str) -> Reply {
    let outcome = solve(args, line, graph);
    let exit = outcome.as_ref().map_or(Exit::BadInput, |solution| solution.status.into());
    let (record, error) =
        (outcome.as_ref().ok().map(Record::of), outcome.as_ref().err().map(terminal::describe));
    let read_as = outcome.as_ref().ok().map(|solution| solution.weights.network().read_as());
    Ok((serde_json::to_string(&Line { line, graph, read_as, record, error })?, exit))
}

fn solve(args: &Args, line: usize, graph: &str) -> Result<Solution> {
    ranges::expand(graph)?;
    ensure!(graph != "-", "a batch cannot read a graph from standard input; name a file");
    let mut options: ReadOptions = args.reading.options();
    let network = if looks_like_graph6(graph) && !Path::new(graph).is_file() {
        options.format = Some(Format::Graph6);
        Network::from_bytes(graph, &options)?
    } else {
        Network::read(graph, &options).map_err(|error| match error.kind() {
            fdc::ErrorKind::Io(std::io::ErrorKind::NotFound) => {
                anyhow::anyhow!("{graph}: not graph6, sparse6, a spec or an existing file")
            }
            _ => error.into(),
        })?
    };
    network
        .notes_for(Front::Command)
        .iter()
        .for_each(|note| terminal::tell("note", &format!("line {line}: {note}")));
    Ok(fdc::solve(&network, &args.solving.options(&network)?)?)
}
