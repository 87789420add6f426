//! Chooses among the optimal weights: those that are free are set to simple values, and the others follow.

use fdc_algebra::exact::Quotient;
use fdc_digits::{Answer, Direction, Face, Interval, Rational, unit};
use num_traits::Signed;

use crate::reader::Approximate;
use crate::search::Search;
use crate::{Result, missed};

/// A free weight takes the simplest value within each of these many sixteenths of a step, until one is optimal.
const REACHES: [i32; 6] = [128, 48, 16, 4, 1, 0];

/// A weight that was chosen, or one that is still to be read.
#[derive(Clone)]
pub(crate) enum Weight {
    Chosen(Quotient),
    Found(Approximate),
}

/// Optimal weights. With `may_touch` the chosen ones may be at the ends of their ranges, which may leave no choice for
/// the later ones.
pub(crate) fn choose(search: &Search, answer: &Answer, may_touch: bool) -> Result<Vec<Weight>> {
    let sample = search.sample;
    let Face { mut errors, directions } = answer.face().ok_or(missed("the solve stalled"))?;
    let (mut weights, mut chosen) = (answer.weights.clone(), vec![None; errors.len()]);
    for Direction { pivot, entries } in &directions {
        let moved = |steps: &Rational| -> Vec<_> {
            weights.iter().zip(entries).map(|(weight, entry)| weight + entry * steps).collect()
        };
        let attempt = |sixteenths: i32| {
            let reach = Rational::new(sixteenths.into(), 16.into()).max(Rational::new(1.into(), 1000.into()));
            let simple =
                sample.simple(&Interval::around(&weights[*pivot], &(entries[*pivot].abs() * reach)))?;
            let steps = (simple.at(&Rational::default(), sample.n)? - &weights[*pivot]) / &entries[*pivot];
            let tested = if may_touch { steps.clone() } else { &steps * Rational::new(9.into(), 8.into()) };
            answer.admits(&moved(&tested), &errors).then(|| (moved(&steps), Some(simple)))
        };
        (weights, chosen[*pivot]) =
            REACHES.into_iter().find_map(attempt).ok_or(missed("a free weight has no simple value"))?;
    }
    if search.effort.polishes() {
        let frozen: Vec<_> = directions.iter().map(|direction| direction.pivot).collect();
        weights = search.polish(answer, &weights, &frozen)?.split_off(1);
        errors.fill(unit(search.effort.digits));
    }
    let weight = |((weight, chosen), error): ((_, Option<_>), _)| {
        chosen.map_or_else(|| Weight::Found(Approximate::within(weight, error)), Weight::Chosen)
    };
    Ok(weights.into_iter().zip(chosen).zip(&errors).map(weight).collect())
}
