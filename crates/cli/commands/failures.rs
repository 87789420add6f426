//! `fdc design --failures`.

use anyhow::Result;
use fdc::{Failure, Failures, Network, Options};

use super::design::{Document, baseline, change, described, explain_stop, watched};
use crate::cli::exit::Exit;
use crate::cli::files::Outputs;
use crate::cli::plot::Marks;
use crate::cli::report::{self, counted, line};
use crate::cli::terminal;

/// A summary has a row for up to this many bridges, and for this many of the other edges.
const SHOWN_BRIDGES: usize = 10;
const SHOWN_EDGES: usize = 20;
/// A picture marks every bridge, and this many of the other edges.
const MARKED_EDGES: usize = 3;

pub(super) fn run((network, options, outputs): (Network, Options, Outputs), json: bool) -> Result<Exit> {
    let result = watched(options, |options, progress| fdc::failures(&network, options, progress))?;
    let (edges, before) = (Vec::from_iter(network.edges()), &result.before);
    let worst = result.failures.iter().take(bridges(&result) + MARKED_EDGES);
    let marks = Marks { label: "most missed", links: worst.map(|failure| edges[failure.edge]).collect() };
    let saved = outputs.marking(marks).save(report::weights(before), Some(&before.certificate));
    let document = Document { nodes: network.node_count(), edges: edges.len(), result: &result };
    terminal::answer_on_graph(network.read_as(), json, &document, || summary(&network, &result))?;
    result.cause.into_iter().for_each(|cause| explain_stop(cause, before.reason.as_deref()));
    saved.map(|()| result.status.into())
}

/// They come first.
fn bridges(result: &Failures) -> usize {
    result.failures.partition_point(|failure| failure.bridge)
}

fn summary(network: &Network, result: &Failures) -> Vec<String> {
    let (problem, before) = (result.before.problem, report::achieved(&result.before));
    let (bridges, others) = result.failures.split_at(bridges(result));
    let untried = network.edge_count() - result.failures.len();
    let untried = if untried > 0 { format!(", and {untried} not tried") } else { String::new() };
    let mut lines = vec![line("graph", report::size(network)), line("before", described(problem, before))];
    lines.extend(result.before.reason.iter().map(|reason| line("reason", reason)));
    lines.extend(report::proven("the optimum", &result.before));
    lines.push(line(
        "edges",
        format!("{}, {}{untried}", counted(bridges.len(), "bridge"), counted(others.len(), "other")),
    ));
    lines.push(line("work", format!("{}, {:.3} s", counted(result.solves, "solve"), result.seconds)));
    let from = baseline(Some(&result.before));
    let cells =
        |figure: f64| [report::figure(problem, figure), change(problem, from, figure).unwrap_or_default()];
    let row = |failure: &Failure| {
        let missing = if failure.bridge { "a bridge" } else { "the limits conflict" };
        let [after, retuned] = failure.after.map_or([missing.into(), String::new()], cells);
        let [untuned, left] = failure.untuned.filter(|_| !failure.bridge).map(cells).unwrap_or_default();
        [failure.u.clone(), failure.v.clone(), after, retuned, untuned, left]
    };
    let shown =
        Vec::from_iter(bridges.iter().take(SHOWN_BRIDGES).chain(others.iter().take(SHOWN_EDGES)).map(row));
    let (name, hidden) = (report::name(problem), result.failures.len() - shown.len());
    let gap = if problem.has_slem() { "gap" } else { "change" };
    lines.push(String::new());
    lines.extend(report::table(
        ["u", "v", &format!("best {name}"), gap, &format!("untuned {name}"), gap],
        shown,
    ));
    lines.extend((hidden > 0).then(|| format!("--json lists the other {hidden} too.")));
    lines
}
