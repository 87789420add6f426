//! Turns what was discovered into a theorem, where that is quick.

use fdc_algebra::Expression;
use fdc_algebra::exact::{Bivariate, Field, Ring, from_big};
use fdc_digits::{Polynomial, Rational};
use fdc_proof::theorem::NO_PARAMETER;

use crate::prove::prove_quickly;
use crate::solve::digits::Task;
use crate::{Options, Pins};

/// A proof is tried only if a solve is estimated to take no more seconds than this.
const QUICK: f64 = 5.0;
const SOLVED_DIGITS: u32 = 60;

/// If the optimum is proven to be a root of its polynomial, with the `held` weights optimal: whether the weight of each
/// orbit is then a root of its own.
pub(super) fn confirm(
    task: &Task,
    held: &[Option<Rational>],
    slem: &Polynomial,
    weights: &[Option<Polynomial>],
) -> Option<Vec<bool>> {
    // A theorem is about the optimum over all weights, and pins would make it another.
    if task.job.statement.has_pins() || task.model.seconds(&task.held, SOLVED_DIGITS) > QUICK {
        return None;
    }
    let pins = task
        .by_edge(held)
        .into_iter()
        .enumerate()
        .filter_map(|(edge, weight)| Some((edge, weight?.to_string())));
    let time_limit = task.job.deadline.map(|end| end.saturating_duration_since(std::time::Instant::now()));
    let theorem = prove_quickly(
        task.job.network,
        &Options { pins: Pins::exact(pins).ok()?, time_limit, ..task.job.options.clone() },
    )?;

    let rational = Field::rational(0, Some(0), std::sync::Arc::new(|| true));
    let read = |text: &str| Expression::parse(text, &[NO_PARAMETER, "s"]).ok()?.quotient(&rational).ok();
    // Whether a polynomial vanishes does not depend on which root is taken.
    let field = rational.with_root(read(&theorem.polynomial)?.top(), 0).ok()?;
    let is_root = |text: &str, polynomial: &Polynomial| {
        let polynomial: Bivariate =
            polynomial.coefficients().iter().rev().map(|a| Ring::whole(from_big(a))).collect();
        read(text)
            .and_then(|value| field.number(&value).ok())
            .is_some_and(|value| value.substituted_in(&polynomial).is_zero())
    };
    let of_orbit = |(edge, polynomial): (usize, &Option<Polynomial>)| {
        theorem.weights[edge]
            .weight
            .as_ref()
            .zip(polynomial.as_ref())
            .is_some_and(|(weight, polynomial)| is_root(weight, polynomial))
    };
    is_root("s", slem)
        .then(|| task.group.orbits.first_edges().into_iter().zip(weights).map(of_orbit).collect())
}
