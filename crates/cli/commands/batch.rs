//! `fdc batch`: a stream of graphs in, a stream of JSON lines out, in order and in constant memory.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result, ensure};
use fdc::{Format, Network, ReadOptions, Solution};
use fdc_graph::read::{looks_like_graph6, text};
use serde::Serialize;

use super::solve::Record;
use crate::exit::Exit;
use crate::flags::{Reading, Solving};
use crate::terminal;

/// How many lines each thread may run ahead of a slow one.
const AHEAD: usize = 64;

#[derive(Clone, clap::Args)]
pub(crate) struct Args {
    /// One graph a line: graph6, sparse6, a spec or a path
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
    #[serde(flatten)]
    record: Option<Record<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

type Reply = Result<(String, Exit)>;

pub(crate) fn run(args: &Args) -> Result<Exit> {
    let jobs = args.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from);
    ensure!(jobs <= 4096, "--jobs is past its limit of 4096");
    rayon::ThreadPoolBuilder::new().num_threads(jobs).build_global()?;
    let is_graph = |line: &fdc_graph::Result<String>| {
        line.as_ref().map_or(true, |line| !line.is_empty() && !line.starts_with('#'))
    };
    let lines = (1..).zip(text::lines(&args.file)?).filter(move |(_, line)| is_graph(line));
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

/// Taking a line and a place in the queue under one lock keeps the output in order.
fn work(
    args: &Args,
    source: &Mutex<(impl Iterator<Item = (usize, fdc_graph::Result<String>)>, SyncSender<Receiver<Reply>>)>,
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
        (outcome.as_ref().ok().map(Record::of), outcome.as_ref().err().map(ToString::to_string));
    Ok((serde_json::to_string(&Line { line, graph, record, error })?, exit))
}

fn solve(args: &Args, line: usize, graph: &str) -> Result<Solution> {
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
    network.notes().iter().for_each(|note| terminal::tell("note", &format!("line {line}: {note}")));
    Ok(fdc::solve(&network, &args.solving.options(&network)?)?)
}
