//! `fdc verify`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fdc::{FamilyFile, Front, Monitor, Status, Verdict, Verification};
use serde::Serialize;

use super::{Job, Precision};
use crate::cli::exit::Exit;
use crate::cli::report::{self, line, word};
use crate::cli::{flags, plot, progress, survey, terminal};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A `u v weight` list, a vector in edge order, a matrix W or a Laplacian, a file that `solve` wrote, or metropolis, max-degree or best-constant
    /// [default: the graph's closed form, or a family file's claim]
    #[arg(long, value_name = "FILE|NAME", conflicts_with = "pin")]
    weights: Option<PathBuf>,
    #[command(flatten)]
    part: flags::WeightsPart,
    /// Each row of the --weights file stands for the whole orbit of its edge
    #[arg(long, requires = "weights")]
    per_orbit: bool,
    /// For a family file: draw the time of the formula and of the SDP against each member's size, as SVG
    #[arg(long, value_name = "FILE", conflicts_with_all = ["weights", "pin", "masses"])]
    plot: Option<PathBuf>,
    #[command(flatten)]
    job: Job,
    #[command(flatten)]
    precision: Precision,
}

#[derive(Serialize)]
struct Document<'a> {
    #[serde(flatten)]
    result: &'a Verification,
    remarks: Vec<String>,
}

impl<'a> Document<'a> {
    fn of(result: &'a Verification) -> Self {
        Self { result, remarks: result.remarks(Front::Command) }
    }
}

pub(crate) fn run(args: &Args, json: bool) -> Result<Exit> {
    let Job { graph, solving, .. } = &args.job;
    let (reading, of_one_graph) = (graph.reading.options(), [&args.weights, &solving.pin, &graph.masses]);
    let family = FamilyFile::named_by(&graph.source, &reading)
        .filter(|_| of_one_graph.iter().all(|flag| flag.is_none()));
    match family.map(|_| FamilyFile::read(&graph.source, &reading)).transpose()? {
        Some(family) if !family.is_one_member() || args.plot.is_some() => of_family(args, &family, json),
        _ => of_graph(args, json),
    }
}

fn of_graph(args: &Args, json: bool) -> Result<Exit> {
    ensure!(args.plot.is_none(), "--plot draws the members of a family file; give one, or drop it");
    let (network, mut options, outputs) = args.job.prepare(&mut args.job.files(args.weights.as_ref()))?;
    options.digits = args.precision.digits;
    options.weights_select.clone_from(&args.part.weights_select);
    let candidate = flags::candidate(args.weights.as_deref(), args.per_orbit, Path::new(""))?;
    let result = progress::watched(&options, |options| fdc::verify(&network, &candidate, options))?;
    terminal::notes(&result.notes);
    let saved = outputs.save(report::weights(&result.optimum), Some(&result.certificate));
    terminal::answer_on_graph(network.read_as(), json, &Document::of(&result), || {
        let weights = result.survey.iter().filter(|_| result.verdict.is_failure()).flat_map(survey::weights);
        summary(&result, result.verdict, "--output saves better weights").into_iter().chain(weights).collect()
    })?;
    saved.map(|()| result.verdict.into())
}

fn of_family(args: &Args, family: &FamilyFile, json: bool) -> Result<Exit> {
    let (saving, mut files) = (&args.job.saving, args.job.files(None));
    ensure!(
        saving.certificate.is_none(),
        "a certificate is about one graph; name one member, or drop --certificate"
    );
    let picture = files.claim_picture(args.plot.as_ref())?;
    let tables: Vec<_> = saving.output.iter().map(|path| files.claim_table(path)).collect::<Result<_>>()?;
    let result = sweep(args, family)?;
    terminal::notes(&result.notes);
    let survey = result.survey.as_ref().context("no member was tried")?;
    let saved: Vec<_> = (tables.iter().map(|table| table.write(survey::csv(survey, result.problem))))
        .chain(picture.map(|picture| picture.write(plot::timings(family.name(), &survey.members)?)))
        .collect();
    terminal::answer(json, &Document::of(&result), || {
        let foremost = survey.members.iter().find(|member| member.spec == survey.member);
        let verdict = foremost.map_or(result.verdict, |member| member.verdict);
        let mut lines = survey::summary(
            family.name(),
            &result,
            survey,
            summary(&result, verdict, "the best weights are below"),
        );
        lines.extend(remarks(&result).filter(|_| verdict == Verdict::Optimal));
        lines
    })?;
    saved.into_iter().collect::<Result<()>>().map(|()| result.verdict.into())
}

fn sweep(args: &Args, family: &FamilyFile) -> Result<Verification> {
    let (mut options, bar) = (args.job.solving.unpinned(family.problem())?, progress::bar(1));
    (options.digits, options.monitor) =
        (args.precision.digits, Some(Monitor::new(|_| !progress::interrupted())));
    progress::catch_interrupts();
    Ok(fdc::verify_family(family, &options, |done, planned| {
        bar.set_length(planned as u64);
        bar.set_position(done as u64);
        bar.set_message(format!("{done} of {planned} members"));
    })?)
}

fn remarks(result: &Verification) -> impl Iterator<Item = String> {
    result.remarks(Front::Command).into_iter().map(|remark| line("remark", remark))
}

/// `verdict` is that of the one graph, which in a family may be milder than that of the whole.
fn summary(result: &Verification, verdict: Verdict, way_out: &str) -> Vec<String> {
    let mut lines = vec![
        line("graph", report::size(result.optimum.weights.network())),
        line("verdict", format!("{} ({})", word(&verdict), word(&result.problem))),
    ];
    lines.splice(1..1, result.weights_read_as.iter().map(|read_as| line("weights", read_as)));
    lines.extend(result.reason.iter().map(|reason| line("reason", reason)));
    lines.extend(rating(result, verdict));
    let claimed =
        result.survey.iter().flat_map(|survey| &survey.members).filter(|_| verdict == Verdict::Optimal);
    lines.extend(claimed.filter_map(|member| member.claimed).map(|claimed| {
        line(
            "claimed",
            format!(
                "{} for the optimum, which holds to the tolerance",
                report::figure(result.problem, claimed)
            ),
        )
    }));
    lines.extend(report::proven("the optimum", &result.optimum));
    let finished = result.optimum.status == Status::Optimal;
    let is_short =
        result.slem > Some(result.upper) || result.figures.lambda2.is_some_and(|own| own < result.lower);
    let is_slow = verdict == Verdict::Suboptimal || (verdict == Verdict::Refuted && is_short);
    if let Some(excess) = result.excess.filter(|_| is_slow) {
        let bound = if finished { "" } else { "at least " };
        let label = if result.problem.has_slem() { "excess" } else { "short by" };
        lines
            .push(line(label, format!("{bound}{excess:.3e} in {}; {way_out}", report::name(result.problem))));
    }
    if (is_slow || verdict == Verdict::Infeasible)
        && result.slem.is_some()
        && result.optimum.status != Status::Infeasible
    {
        let own = result.steps.map_or("does not converge".into(), |steps| steps.to_string());
        let (fewest, best) = (
            report::steps(result.optimum.slem),
            if finished { "at the optimum" } else { "for the best weights found" },
        );
        lines.push(line(
            "steps",
            format!("{own}, against {fewest} {best}, to shrink the error a millionfold"),
        ));
    }
    let nearest = |slem| {
        format!("feasible weights have the SLEM {}; steps: {}", report::slem(slem), report::steps(slem))
    };
    lines.extend(result.nearest_slem.map(|slem| line("nearest", nearest(slem))));
    lines.extend(report::figures(&result.figures));
    lines.extend(remarks(result));
    lines
}

/// What is known of the matrix under test.
fn rating(result: &Verification, verdict: Verdict) -> Vec<String> {
    let figure = |label, value: Option<f64>, meaning: &str| {
        value.map(|value| line(label, format!("{} {meaning}", report::figure(result.problem, value))))
    };
    let (name, value) = (report::name(result.problem), result.slem.or(result.figures.lambda2));
    if result.excess.is_some() {
        let tested = match result.pinned {
            0 if verdict == Verdict::Undecided && result.reason.is_some() => "for the repaired W".into(),
            0 => "for the weights under test".into(),
            held => format!("at best, with {} pinned", report::counted(held, "edge")),
        };
        return figure(name, value, &tested).into_iter().collect();
    }
    let average = |kept| line("average", if kept { "is kept by every step" } else { "is not kept" });
    [
        figure(name, value, "for the matrix as it stands, which the bounds below do not cover"),
        figure("norm", result.norm, "for W less the matrix that averages"),
        result.keeps_average.map(average),
    ]
    .into_iter()
    .flatten()
    .collect()
}
