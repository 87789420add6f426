//! Explains a verdict other than `optimal`, and says what to try next. Nothing here changes the verdict.

use fdc_formats::{Mention, Message};
use fdc_problem::share;

use crate::given::{Given, Leeway, Repaired};
use crate::solve::job::{Arithmetic, Job};
use crate::{Cause, Options, Result, Verdict, Verification, Weights};

/// No tolerance is suggested for a matrix with an entry that is further than this from feasible.
const NEAR: f64 = 5e-3;
/// Nor is one that is wider than this, since it would accept almost anything.
const WIDEST: f64 = 1e-2;
/// A suggested tolerance is wider than what is needed by this factor. It is tried, and widened, this many times at most.
const MARGIN: f64 = 1.05;
const TRIES: usize = 3;

/// Says how many digits hold, where exact weights fail a test that doubles would pass.
pub(super) fn close_to_digits<N: Arithmetic>(result: &Verification) -> Option<String> {
    let excess = result.excess.filter(|&excess| 0.0 < excess && excess < Options::default().tol)?;
    (N::EXACT && result.verdict == Verdict::Suboptimal)
        .then(|| format!("taken as exact, they are optimal to {} digits only", (-excess.log10()).floor()))
}

/// Blames lost digits, where they left the verdict open or can explain the excess.
pub(super) fn lost_digits<N: Arithmetic>(
    job: &Job<N>,
    given: &Given<N>,
    repaired: &Repaired<N>,
    result: &Verification,
) -> Result<Option<String>> {
    let tolerance = N::tolerance(job, &job.statement.score(N::of(result.lower))) * job.statement.unit();
    let noticeable = repaired.distance > N::of(share::DECISIVE) * tolerance;
    let (matrix, figure) = if job.statement.problem().has_slem() { ("W", "SLEM") } else { ("L", "λ₂") };
    Ok(match result.verdict {
        Verdict::Undecided if noticeable => Some(format!(
            "{matrix} has too few correct digits to tell: making it feasible can move its {figure} by {:.1e}, and the figures are those of the repaired {matrix}",
            repaired.distance.float()
        )),
        Verdict::Suboptimal if rounding_explains(job, given, &repaired.weights, result)? => {
            Some("rounding is enough to explain the excess; save the weights with more digits".into())
        }
        _ => close_to_digits::<N>(result),
    })
}

/// Every eigenvalue of the Laplacian grows with every weight. So the best that the lost digits can do
/// is all up for the slow side, and all down for the fast side.
fn rounding_explains<N: Arithmetic>(
    job: &Job<N>,
    given: &Given<N>,
    weights: &[N],
    result: &Verification,
) -> Result<bool> {
    let (roundings, reach, target) =
        (given.roundings(), given.reach(), result.upper + job.tolerance.at(result.upper));
    if reach == 0.0 || result.slem.is_none_or(|slem| slem - reach > target) {
        return Ok(false);
    }
    let moved = |sign: f64| {
        let values = weights.iter().zip(&roundings).map(|(value, rounding)| value.float() + sign * rounding);
        Weights::new(job.network, values.collect()).spectrum()
    };
    Ok(1.0 - moved(1.0)?.least <= target && moved(-1.0)?.greatest - 1.0 <= target)
}

/// A Markov chain that is judged against weights of any sign may be the best of its own kind.
pub(super) fn on_signs<N: Arithmetic>(job: &Job<N>, leeway: &Leeway<N>) -> Option<Message> {
    let signed = (0..job.network.edge_count()).any(|edge| job.statement.edge(edge).allows_negative());
    let remark =
        Message::new(format!("W has no negative entry, though {} allows them", job.statement.problem()));
    (signed && !job.statement.has_limits() && leeway.is_nonnegative()).then(|| {
        remark.advise("to judge it among Markov chains, pass {}", [Mention::Choice("problem", "fmmc")])
    })
}

/// What would settle a verdict that the solves left open.
pub(super) fn on_open_verdict(options: &Options, causes: [Option<Cause>; 2]) -> Message {
    if causes.contains(&Some(Cause::Time)) {
        Message::new("the time ran out before the verdict was known")
            .advise("raise {}", [Mention::Option("time_limit")])
    } else if causes.contains(&Some(Cause::Interrupted)) {
        Message::new("the solve was interrupted before the verdict was known")
    } else {
        let option = options.digits.map(|_| "digits").or(options.within.map(|_| "within"));
        let remark = Message::new("the brackets could not be narrowed enough to tell at this tolerance");
        match option {
            Some(option) => remark.advise("try another {}", [Mention::Option(option)]),
            None => remark.advise("try another {} and {}", ["tol", "rtol"].map(Mention::Option)),
        }
    }
}

/// Adds a tolerance under which the matrix as written is optimal, if a small one will do.
pub(super) fn suggest_tolerance(job: &Job<f64>, given: &Given<f64>, result: &mut Verification) {
    let needed = |tol: f64| {
        let Repaired { weights, repair, distance, .. } = given.leeway(&tol).feasible().ok()?;
        Some(repair.max(f64::score(job, &weights).ok()?.bracket.upper + distance - result.lower))
    };
    let wider = |tol: &f64| needed(*tol).map(|needed| rounded_up(MARGIN * needed));
    let mut tries = std::iter::successors(wider(&NEAR), wider)
        .take(TRIES)
        .take_while(|&tol| tol < (1.0 - result.upper).min(WIDEST));
    let Some(tol) = tries.find(|&tol| needed(tol).is_some_and(|needed| needed <= tol)) else { return };
    let rtol = rounded_up(tol / (1.0 - result.upper));
    let remark = Message::new("as written, W is within a wider tolerance of the optimum");
    result.remarks.push(match rtol > job.options.rtol || job.options.within.is_some() {
        true => remark.advise(
            format!("{{}} {tol:e} {{}} {rtol:e} would accept it"),
            ["tol", "rtol"].map(Mention::Option),
        ),
        false => remark.advise(format!("{{}} {tol:e} would accept it"), [Mention::Option("tol")]),
    });
    result.accepting_tol = Some(tol);
}

/// A number of two significant digits that is a little above this one.
fn rounded_up(value: f64) -> f64 {
    format!("{:.1e}", value + 0.05 * 10f64.powf(value.log10().floor())).parse().unwrap_or(value)
}
