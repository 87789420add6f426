//! `fdc formula`.

use anyhow::Result;
use fdc::Formula;

use crate::exit::Exit;
use crate::files::{Files, Outputs};
use crate::flags::{Graph, Saving};
use crate::report::{self, MILLIONFOLD, line};
use crate::terminal;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    graph: Graph,
    #[command(flatten)]
    saving: Saving,
}

pub(crate) fn run(args: &Args, json: bool) -> Result<Exit> {
    let outputs = Outputs::claim(&args.saving, &mut Files::reading(args.graph.inputs()))?;
    let formula = Formula::read(&args.graph.source, &args.graph.reading.options())?;
    terminal::notes(formula.notes());
    if !args.saving.output.is_empty() || args.saving.certificate.is_some() {
        let weights = formula.weights()?;
        outputs.check(weights.network())?;
        let certificate = args.saving.certificate.as_ref().map(|_| formula.certificate()).transpose()?;
        outputs.save(&weights, certificate.as_ref())?;
    }
    terminal::answer(json, &formula, || summary(&formula))?;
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
    let weight =
        |class: &fdc::EdgeClass| class.fraction.clone().unwrap_or_else(|| format!("{:?}", class.weight));
    lines.extend(report::table(
        ["kind", "edges", "weight"],
        formula.classes.iter().map(|class| [class.kind.clone(), class.count.to_string(), weight(class)]),
    ));
    lines
}
