//! The figures of a matrix that is not feasible, and guesses at what was meant by it.

use super::verification::MILLIONFOLD;
use super::{decision, order, rating, reversible};
use crate::given::Given;
use crate::solve::job::Job;
use crate::{Error, Problem, Result, Verdict, Verification, Weights, steps};

/// Rates the matrix as it stands.
pub(super) fn rated(job: &Job<f64>, given: &Given<f64>, cause: &Error) -> Result<Verification> {
    let own = given.on(job.network, job.network.statement(Problem::Fdla)?).weights().ok();
    let own = own.map(|weights| weights.of(job.statement.problem()));
    let figures = own.as_ref().and_then(|weights| weights.figures().ok()).unwrap_or_default();
    if !job.statement.problem().has_slem() {
        return Ok(Verification { figures, notes: given.notes.clone(), ..unrated(job, cause.to_string())? });
    }
    let leeway = decision::leeway(job, given);
    let (agrees, keeps_average) = (leeway.row().is_none(), leeway.keeps_average());
    let refitted =
        (agrees && leeway.asymmetry().is_some()).then(|| reversible::refit(given, job.options.tol)).flatten();
    let rating = rating::rate(given, refitted.as_ref().or(own.as_ref()), job.halfway());
    let remark = match (&refitted, order::describe(job.network.graph(), &leeway.links())) {
        (_, Some(order)) => {
            format!("; it fits the graph in another order of the nodes, with its rows for {order}")
        }
        (Some(refitted), _) => format!("; it fits {}", reversible::describe(refitted.network.graph())),
        _ if keeps_average && !agrees => "; its columns keep the average, so it may be transposed".into(),
        _ => String::new(),
    };
    Ok(Verification {
        slem: rating.slem,
        norm: rating.norm,
        figures,
        // Under limits, the repair may end at weights that are not feasible either.
        nearest_slem: (!job.statement.has_limits())
            .then(|| Weights::new(job.network, given.leeway(&1.0).nearest().weights).slem().ok())
            .flatten(),
        keeps_average: Some(keeps_average),
        steps: rating.slem.filter(|_| agrees).and_then(|slem| steps(slem, MILLIONFOLD)),
        fitting_masses: refitted.and_then(|refitted| refitted.network.masses()),
        notes: given.notes.iter().cloned().chain(rating.note.map(String::from)).collect(),
        ..unrated(job, format!("{cause}{remark}"))?
    })
}

/// The verdict on what cannot even be rated.
pub(super) fn unrated(job: &Job<f64>, reason: String) -> Result<Verification> {
    let optimum = job.solution(&decision::yardstick(job)?);
    Ok(Verification { reason: Some(reason), ..Verification::new(Verdict::Infeasible, optimum) })
}
