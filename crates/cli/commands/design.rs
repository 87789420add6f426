//! `fdc design`.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use fdc::{Cause, Change, Design, Links, Monitor, Options, Outcome, Problem, Solution, Topology};
use serde::Serialize;

use super::{Job, failures};
use crate::cli::exit::Exit;
use crate::cli::files::Outputs;
use crate::cli::plot::Marks;
use crate::cli::report::{self, counted, line, word};
use crate::cli::{progress, terminal};

/// A summary names every link of a choice that has no more than this many.
const NAMED_LINKS: usize = 40;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("change").required(true))]
pub(crate) struct Args {
    /// Add the K links that help most. The graph may be in several parts, if they can join those
    #[arg(long, value_name = "K", group = "change", value_parser = count, allow_negative_numbers = true)]
    add: Option<usize>,
    /// A file of `u v` rows: the links that may be added [default: every absent edge]
    #[arg(long, value_name = "FILE", conflicts_with_all = ["drop", "failures"])]
    candidates: Option<PathBuf>,
    /// Drop the K edges that are missed least, and stay connected
    #[arg(long, value_name = "K", group = "change", value_parser = count, allow_negative_numbers = true)]
    drop: Option<usize>,
    /// List what the loss of each edge costs, worst first
    #[arg(long, group = "change")]
    failures: bool,
    #[command(flatten)]
    job: Job,
}

fn count(text: &str) -> Result<usize, String> {
    text.parse().ok().filter(|&count| count > 0).ok_or("give a whole number of links, 1 or more".into())
}

/// A result, beside the size of the graph as given.
#[derive(Serialize)]
pub(super) struct Document<'a, T> {
    pub(super) nodes: usize,
    pub(super) edges: usize,
    #[serde(flatten)]
    pub(super) result: &'a T,
}

pub(crate) fn run(args: &Args, json: bool) -> Result<Exit> {
    let (job, mut files) = (&args.job, args.job.files(args.candidates.as_ref()));
    let change = match (args.add, args.drop) {
        (Some(count), _) => Change::Add(count, args.candidates.clone().map_or(Links::Absent, Links::File)),
        (None, Some(count)) => Change::Drop(count),
        (None, None) => return failures::run(job.prepare(&mut files)?, json),
    };
    let outputs = Outputs::claim(&job.saving, &mut files)?;
    let graph = job.graph.read_in_parts()?;
    outputs.check_names(|| graph.names(), graph.edges().len() + args.add.unwrap_or(0))?;
    let options = match (graph.network(), &job.solving.pin) {
        (Some(network), _) => job.solving.options(network)?,
        (None, None) => job.solving.unpinned(Problem::default())?,
        (None, Some(_)) => Err(anyhow!("--pin needs a connected graph; give that file as --edge-weights"))?,
    };
    let design = watched(options, |options, progress| fdc::design(&graph, &change, options, progress))?;
    terminal::notes(&design.notes);
    let marks = match design.added.is_empty() {
        true => Marks { label: "dropped", links: design.dropped.clone() },
        false => Marks { label: "added", links: design.added.clone() },
    };
    let saved = outputs.marking(marks).save(report::weights(&design.after), Some(&design.after.certificate));
    let document = Document { nodes: graph.names().len(), edges: graph.edges().len(), result: &design };
    terminal::answer_on_graph(graph.read_as(), json, &document, || summary(&graph, &design))?;
    design.cause.into_iter().for_each(|cause| explain_stop(cause, design.after.reason.as_deref()));
    saved.map(|()| match design.status {
        Outcome::Best | Outcome::Found => Exit::Done,
        Outcome::Infeasible => Exit::False,
        _ => Exit::Stopped,
    })
}

/// Runs the work under a bar that counts its solves, and lets Ctrl-C end it.
pub(super) fn watched<T>(
    mut options: Options,
    work: impl FnOnce(&Options, &(dyn Fn(usize, usize) + Sync)) -> T,
) -> T {
    let bar = progress::ticking("solving the graph as given");
    options.monitor = Some(Monitor::new(|_| !progress::interrupted()));
    let outcome = work(&options, &|done, expected| {
        bar.set_length(expected as u64);
        bar.set_position(done as u64);
        bar.set_message(format!("{} so far", counted(done, "solve")));
    });
    bar.finish_and_clear();
    outcome
}

pub(super) fn explain_stop(cause: Cause, reason: Option<&str>) {
    let text = match cause {
        Cause::Interrupted => "interrupted, so this is what was found until then",
        Cause::Time => "the time ran out, so this is what was found until then; raise --time-limit",
        Cause::Cut => reason.unwrap_or("no weights within the limits converge"),
        _ => "a bracket is wider than the tolerance; ask for less with --within",
    };
    terminal::tell("note", &format!("{text}. The bounds still hold"));
}

/// What design makes larger: 1 − SLEM, or λ₂.
pub(super) fn gap(problem: Problem, figure: f64) -> f64 {
    if problem.has_slem() { 1.0 - figure } else { figure }
}

/// The figure to measure changes from. It is NaN unless its gap is proven, since a ratio to rounding errors means nothing.
pub(super) fn baseline(before: Option<&Solution>) -> f64 {
    let has_gap =
        |before: &&Solution| [before.lower, before.upper].iter().all(|&end| gap(before.problem, end) > 0.0);
    before.filter(has_gap).map_or(f64::NAN, report::achieved)
}

/// How the gap of one figure compares with that of another, if the other has any.
pub(super) fn change(problem: Problem, from: f64, to: f64) -> Option<String> {
    if gap(problem, to) < 0.0 {
        return Some("diverges".into());
    }
    let ratio = Some(gap(problem, to) / gap(problem, from))
        .filter(|ratio| gap(problem, from) > 0.0 && ratio.is_finite())?;
    // Adding zero turns −0 into 0.
    let percent = (1e3 * (ratio - 1.0)).round() / 10.0 + 0.0;
    Some(if ratio < 10.0 { format!("{percent:+.1}%") } else { format!("×{ratio:.1}") })
}

/// A figure with its name, and with the gap that it leaves.
pub(super) fn described(problem: Problem, figure: f64) -> String {
    let (name, shown) = (report::name(problem), report::figure(problem, figure));
    match problem.has_slem() {
        _ if figure.is_nan() => "the limits conflict".into(),
        true => format!("{name} {shown}, a gap of {}", short(gap(problem, figure))),
        false => format!("{name} {shown}"),
    }
}

/// Four digits, which is about what a trial is good for.
pub(super) fn short(gap: f64) -> String {
    match gap.abs() {
        0.0 => "0".into(),
        size if size < 1e-3 => format!("{gap:.3e}"),
        size => format!("{gap:.*}", (3.0 - size.log10().floor()).max(0.0) as usize),
    }
}

fn summary(graph: &Topology, design: &Design) -> Vec<String> {
    let (problem, [before, after]) = (design.after.problem, design.figures());
    let what = match design.added.len() {
        0 => format!("{} to drop", counted(design.dropped.len(), "edge")),
        count => format!("{} to add", counted(count, "link")),
    };
    let standing = match design.status {
        Outcome::Best => "proven to be the best, within the tolerance",
        Outcome::Infeasible => "none was found on which the limits can be kept",
        _ => "the best found, which is not proven to be the best",
    };
    let size = report::size_of(design.after.weights.network(), graph.edges().len());
    let change = change(problem, baseline(design.before.as_ref()), after)
        .map(|change| format!(" ({change})"))
        .unwrap_or_default();
    let given = if design.before.is_some() { described(problem, before) } else { "disconnected".into() };
    let mut lines = vec![
        line("graph", size),
        line("choice", format!("{what} ({}): {standing}", word(&problem))),
        line("before", given),
        line("after", described(problem, after) + &change),
    ];
    lines.extend(design.after.reason.iter().map(|reason| line("reason", reason)));
    lines.extend(report::proven("the optimum of the new graph", &design.after));
    let bound = design.bound.is_finite().then(|| report::beyond(problem, design.bound));
    lines.extend(bound.map(|bound| line("bound", format!("no choice has {bound}"))));
    lines.push(line("work", format!("{}, {:.3} s", counted(design.solves, "solve"), design.seconds)));
    [lines, vec![String::new()], steps(graph, design)].concat()
}

/// A row for each link, or where they are many, for each batch of them.
fn steps(graph: &Topology, design: &Design) -> Vec<String> {
    let (problem, before, names) =
        (design.after.problem, baseline(design.before.as_ref()), Vec::from_iter(graph.names()));
    let (links, mut last) = ([&design.added[..], &design.dropped].concat(), before);
    let rows = (1..).zip(&links).filter_map(|(count, &(u, v))| {
        let link = [count.to_string(), names[u].into(), names[v].into()];
        let Some(step) = design.steps.iter().find(|step| step.links == count) else {
            return (links.len() <= NAMED_LINKS)
                .then(|| std::array::from_fn(|column| link.get(column).cloned().unwrap_or_default()));
        };
        let changes =
            [std::mem::replace(&mut last, step.after), before].map(|from| change(problem, from, step.after));
        let ([count, u, v], [by_step, in_all]) = (link, changes.map(Option::unwrap_or_default));
        Some([count, u, v, short(gap(problem, step.after)), by_step, in_all])
    });
    let header = ["links", "u", "v", if problem.has_slem() { "gap" } else { "λ₂" }, "gain", "in all"];
    let mut lines = report::table(header, rows);
    if lines.len() <= links.len() {
        lines.push("Each row ends a batch of links. --json lists them all.".into());
    }
    lines
}
