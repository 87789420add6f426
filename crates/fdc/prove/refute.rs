//! Looks for a member at which the claim is false, and then for a smaller one.

use fdc_algebra::Real;
use fdc_analytic::file::Span;
use fdc_problem::{Number, Rational};
use fdc_proof::theorem::{Flaw, Setting, bracket};
use fdc_search::{Effort, Numerics, Search};
use num_traits::Signed;

use super::prover::{Halt, Prover};

/// So many of the first members are tried when the claim is undecided or false, if a solve of one is estimated to take
/// no more seconds than `CHEAP`.
const FIRST_MEMBERS: i64 = 12;
const CHEAP: f64 = 1.0;
/// A claim is worked out to this many more places than the solves.
const SPARE_PLACES: u32 = 60;

impl Prover<'_> {
    /// Fails if the claim is proven to be false at a member, or if the work is to stop.
    pub(super) fn refute(&self, n: i64, effort: Effort) -> Result<(), Halt> {
        let scope =
            self.target.has_claim().then(|| self.target.scope(Span::of(n), self.watch).ok()).flatten();
        let reason = scope.and_then(|scope| {
            let by_brackets =
                (!effort.polishes()).then(|| by_brackets(&scope.setting, n, effort.solved).ok()?).flatten();
            by_brackets.or_else(|| by_optimum(&scope.setting, n, effort))
        });
        match reason {
            Some(reason) => Err(Halt::Refuted(n, reason)),
            None if (self.watch)() => Ok(()),
            None => Err(Halt::Stopped),
        }
    }

    /// What could not be proven may be false at a small member, and what is false may be so at a smaller one.
    pub(super) fn second_thoughts(&self, halt: Halt, span: Span) -> Halt {
        let end = match halt {
            Halt::Stopped => return halt,
            Halt::Refuted(n, _) => n,
            _ => span.last.map_or(i64::MAX, |last| last + 1),
        };
        let firsts = span.first..end.min(span.first + FIRST_MEMBERS);
        let is_cheap = |&n: &i64| {
            let scope = self.target.scope(Span::of(n), self.watch).ok();
            let seconds = |setting: Setting| {
                Some(
                    Numerics::new(&setting.instance, &setting.field, n)
                        .ok()?
                        .seconds(Effort::LADDER[0].solved),
                )
            };
            scope.and_then(|scope| seconds(scope.setting)).is_some_and(|seconds| seconds <= CHEAP)
        };
        let is_worth_trying = |n: &i64| self.target.has_claim() && span.point().is_none() && is_cheap(n);
        let early = firsts
            .clone()
            .take_while(is_worth_trying)
            .find_map(|n| self.failure(n, matches!(halt, Halt::Refuted(..))));
        match (early, halt) {
            (Some((n, reason)), _) => Halt::Refuted(n, reason),
            (None, Halt::Refuted(n, reason)) => self.bisect(firsts.end - 1, (n, reason)),
            (None, halt) => halt,
        }
    }

    /// Why the claim is false at a member, if that shows. A `thorough` test tries to prove it first, and tries harder.
    fn failure(&self, n: i64, thorough: bool) -> Option<(i64, String)> {
        let outcome = if thorough {
            self.of_member(n, &Effort::LADDER[..3]).map(drop)
        } else {
            self.refute(n, Effort::LADDER[0])
        };
        if let Err(Halt::Refuted(n, reason)) = outcome { Some((n, reason)) } else { None }
    }

    /// A member that fails, after one that was not seen to.
    fn bisect(&self, mut passed: i64, mut failed: (i64, String)) -> Halt {
        // The checker often names the very first member that fails.
        let mut next = failed.0 - 1;
        while next > passed && (self.watch)() {
            match self.failure(next, true) {
                Some(failure) => failed = failure,
                None => passed = next,
            }
            next = passed.midpoint(failed.0).min(failed.0 - 1);
        }
        Halt::Refuted(failed.0, failed.1)
    }
}

/// Sets the claims against proven bounds on the optimum, and on the best SLEM that the claimed weights allow.
fn by_brackets(setting: &Setting, n: i64, digits: u32) -> Result<Option<String>, Flaw> {
    let Ok(numerics) = Numerics::new(&setting.instance, &setting.field, n) else { return Ok(None) };
    let bounds = |held: &[Option<[Rational; 2]>]| {
        // The end that is nearer to zero overfills no node that the claim only fills.
        let rounded: Vec<_> =
            held.iter().map(|ends| ends.clone()?.into_iter().min_by_key(Signed::abs)).collect();
        bracket(
            setting,
            &numerics.estimate(&rounded, digits).map_err(|missed| Flaw::Dual(missed.cause))?,
            held,
        )
    };
    let (lower, Some(upper)) = bounds(&vec![None; setting.instance.reduced.sizes.len()])? else {
        return Ok(None);
    };
    let claimed = match setting.claimed(&upper, digits + SPARE_PLACES)? {
        Ok(claimed) => claimed,
        Err(reason) => return Ok(Some(reason)),
    };
    if let Some([low, high]) =
        claimed.optimum.as_ref().map(Real::bounds).filter(|[low, high]| *high < lower || *low > upper)
    {
        let (way, by) = if high < lower { ("low", lower - high) } else { ("high", low - upper) };
        return Ok(Some(format!("the claimed optimum is too {way} by about {}", size(&by))));
    }
    if setting.breaks_limits(&claimed)? {
        return Ok(Some("W has a negative entry, which fmmc forbids".into()));
    }
    let excess = claimed
        .weights
        .iter()
        .any(Option::is_some)
        .then(|| bounds(&claimed.weights))
        .transpose()?
        .map(|(least, _)| least - upper);
    Ok(excess
        .filter(|excess| *excess > Rational::default())
        .map(|excess| format!("other weights are better, by about {} or more in SLEM", size(&excess))))
}

/// Sets the claims against the exact optimum, which shows an error of any size.
fn by_optimum(setting: &Setting, n: i64, effort: Effort) -> Option<String> {
    let search = Search::new(&setting.instance, &setting.field, Span::of(n), effort, false).ok()?;
    let verdict =
        search.run(|found| found.witnesses.iter().find_map(|witness| setting.contradiction(witness).ok()));
    verdict.ok()??.map(String::from)
}

/// A positive number, which may be too small for a double.
fn size(value: &Rational) -> String {
    if value.float() > f64::MIN_POSITIVE {
        format!("{:.1e}", value.float())
    } else {
        format!("1e{}", fdc_digits::magnitude(value))
    }
}
