//! `fdc formula`.

use anyhow::{Result, ensure};
use fdc::{ErrorKind, Formula, Front, Problem};
use fdc_graph::family::is_spec;
use serde_json::{Map, Value};

use super::discover::{self, Discovering};
use super::formula_table::{self, weight};
use crate::cli::exit::Exit;
use crate::cli::files::{Files, Outputs};
use crate::cli::flags::{Graph, Saving};
use crate::cli::report::{self, MILLIONFOLD, line};
use crate::cli::{ranges, terminal};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    graph: Graph,
    #[command(flatten)]
    discovering: Discovering,
    #[command(flatten)]
    saving: Saving,
}

pub(crate) fn run(args: &Args, json: bool) -> Result<Exit> {
    let specs = args
        .graph
        .source
        .to_str()
        .filter(|_| !args.graph.source.is_file())
        .map(ranges::expand)
        .transpose()?;
    if let Some(specs) = specs.filter(|specs| args.graph.source.as_os_str() != &*specs[0]) {
        let Args { graph, discovering, saving } = args;
        ensure!(
            graph.masses.is_none()
                && !discovering.discover
                && saving.output.is_empty()
                && saving.certificate.is_none(),
            "--masses, --discover, --output and --certificate are for one graph; drop them, or the ranges"
        );
        return formula_table::run(&specs, &graph.reading.options(), json);
    }
    let outputs = Outputs::claim(&args.saving, &mut Files::reading(args.graph.inputs()))?;
    if args.discovering.discover {
        return search(args, &outputs, json);
    }
    let formula = match args.graph.masses {
        Some(_) => fdc::formula(&args.graph.read()?)?,
        None => Formula::read(&args.graph.source, &args.graph.reading.options())
            .inspect(|formula| terminal::notes(&formula.notes_for(Front::Command)))?,
    };
    give(&formula, args, &outputs, json)
}

/// A known formula is given too. It is the whole answer where the graph is too large to search.
fn search(args: &Args, outputs: &Outputs, json: bool) -> Result<Exit> {
    let asks_for = |problem| args.discovering.problem.is_none_or(|asked| asked == problem);
    let instead = |refusal: anyhow::Error, known: &dyn Fn() -> Option<Formula>| {
        let kind = refusal.downcast_ref().map(fdc::Error::kind);
        let formula = matches!(kind, Some(ErrorKind::Limit | ErrorKind::Memory))
            .then(known)
            .flatten()
            .ok_or(refusal)?;
        terminal::tell("note", "this graph is too large to search, but its formula is known");
        give(&formula, args, outputs, json)
    };
    let unbuilt = || {
        let plain = asks_for(Problem::Fdla)
            && args.graph.masses.is_none()
            && args.graph.source.to_str().is_some_and(is_spec);
        plain.then(|| Formula::read(&args.graph.source, &args.graph.reading.options()).ok())?
    };
    let network = match args.graph.read() {
        Ok(network) => network,
        Err(refusal) => return instead(refusal, &unbuilt),
    };
    outputs.check(&network)?;
    let known = asks_for(network.problem()).then(|| fdc::formula(&network).ok()).flatten();
    let found = match args.discovering.search(&network) {
        Ok(found) => found,
        Err(refusal) => return instead(refusal.into(), &|| known.clone()),
    };
    let saved = outputs.save(Some(&found.solution.weights), Some(&found.solution.certificate));
    let parts = [
        serde_json::to_value(&known)?,
        serde_json::to_value(&found)?,
        serde_json::to_value(&found.solution.weights)?,
    ];
    let document: Map<_, _> = parts.iter().filter_map(Value::as_object).flat_map(Map::clone).collect();
    terminal::answer_on_graph(network.read_as(), json, &document, || {
        let known = known.iter().flat_map(|formula| summary(formula).into_iter().chain([String::new()]));
        known.chain(discover::summary(&found)).collect()
    })?;
    saved.map(|()| if known.is_some() { Exit::Done } else { discover::exit(&found) })
}

fn give(formula: &Formula, args: &Args, outputs: &Outputs, json: bool) -> Result<Exit> {
    if !args.saving.output.is_empty() || args.saving.certificate.is_some() {
        let weights = formula.weights()?;
        outputs.check(weights.network())?;
        let certificate = args.saving.certificate.as_ref().map(|_| formula.certificate()).transpose()?;
        outputs.save(Some(&weights), certificate.as_ref())?;
    }
    terminal::answer_on_graph(formula.read_as(), json, formula, || summary(formula))?;
    Ok(Exit::Done)
}

fn summary(formula: &Formula) -> Vec<String> {
    // From the gap, since the SLEM may round to 1.
    let steps = (MILLIONFOLD.ln() / (-formula.gap).ln_1p()).ceil().max(1.0);
    let steps = if steps < 1e12 { steps.to_string() } else { format!("{steps:.3e}") };
    let mut lines = vec![
        line("family", formula.spec.as_ref().unwrap_or(&formula.family)),
        line("SLEM", format!("{} = 1 − {:.9e}", report::slem(formula.slem), formula.gap)),
        line("steps", format!("{steps} to shrink the error a millionfold")),
        line("equation", &formula.equation),
    ];
    lines.extend(formula.k_max.map(|most| line("k_max", most)));
    lines.push(String::new());
    lines.extend(report::table(
        ["kind", "edges", "weight"],
        formula.classes.iter().map(|class| [class.kind.clone(), class.count.to_string(), weight(class)]),
    ));
    lines
}
