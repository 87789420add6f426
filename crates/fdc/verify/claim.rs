//! What a family file claims for one member: some or all of its weights, and perhaps its optimum.

use std::time::Instant;

use fdc_algebra::Real;
use fdc_formats::{Mention, Message};
use fdc_problem::{Number, Rational, decimal, share};

use super::remarks;
use super::survey::{LinkWeights, Member, Survey};
use crate::network::member::Membership;
use crate::solve::job::{Aim, Arithmetic, Bracket, Job};
use crate::{Cause, Error, ErrorKind, Pins, Result, Status, Verdict, Verification};

/// The claim, worked out to more places than the tolerance has.
pub(super) struct Claim<'a> {
    of: &'a Membership,
    /// The weight of each class of edges, if it has one.
    weights: Vec<Option<Rational>>,
    optimum: Option<Real>,
    seconds: f64,
}

impl<'a> Claim<'a> {
    pub(super) fn new(of: &'a Membership, digits: Option<u32>) -> Result<Self> {
        let started = Instant::now();
        let (values, places) = of.values(digits)?;
        let weights = values.weights.iter().map(|weight| Some(weight.as_ref()?.rounded(places))).collect();
        Ok(Self { of, weights, optimum: values.optimum, seconds: started.elapsed().as_secs_f64() })
    }

    /// The weight of each edge, if every edge has one.
    pub(super) fn weights<N: Arithmetic>(&self) -> Option<Vec<N>> {
        let by_class: Vec<_> = self.weights.iter().map(|weight| weight.clone().map(N::nearest)).collect();
        self.of.member.class_of.iter().map(|&class| by_class[class as usize].clone()).collect()
    }

    /// The weights that are claimed, as pins.
    pub(super) fn pins<N: Arithmetic>(&self) -> Result<Pins> {
        let mut pins = Pins::default();
        for (class, edges) in self.of.classes() {
            let Some(weight) = &self.weights[class as usize] else { continue };
            let double = weight.float();
            if double.abs() > 1.0 && self.of.member.family.problem.has_slem() {
                let link = self.of.member.describe_class(class);
                return Err(Error::new(
                    ErrorKind::Infeasible,
                    format!("the weight of {link} is outside −1 to 1, where no W converges"),
                ));
            }
            pins.held.extend(edges.iter().map(|&edge| (edge, double)));
            if N::EXACT {
                let text = decimal::text(weight);
                pins.written.extend(edges.iter().map(|&edge| (edge, text.clone())));
            }
        }
        Ok(pins)
    }

    /// Adds the test of the claimed optimum to that of the weights, and the member's own figures.
    pub(super) fn conclude<N: Arithmetic>(
        &self,
        job: &Job<N>,
        mut result: Verification,
    ) -> Result<Verification> {
        let (family, solver_seconds) = (&self.of.member.family, result.optimum.seconds);
        match (&self.optimum, family.claim()) {
            _ if result.optimum.status == Status::Infeasible => {}
            (Some(claimed), _) => test_optimum(job, claimed, &mut result)?,
            (None, Some(words)) => {
                refute(&mut result, format!("the claim is {words}, and there is no such root"))
            }
            (None, None) => {}
        }
        if family.problem != job.options.problem {
            let remark = Message::new(format!(
                "the claim is made for {}, and was tested for {}",
                family.problem, result.problem
            ));
            result.remarks.push(remark.advise("{} chooses that", [Mention::Option("problem")]));
        }
        let names = family.parameters.iter().map(|parameter| parameter.name.clone());
        let member = Member {
            spec: self.of.spec.clone(),
            parameters: names.zip(self.of.member.parameters.iter().map(|&value| value as u64)).collect(),
            nodes: job.network.node_count(),
            edges: job.network.edge_count(),
            verdict: result.verdict,
            slem: result.slem,
            lambda2: result.figures.lambda2,
            claimed: self.optimum.as_ref().map(|claimed| claimed.bounds()[0].float()),
            lower: result.lower,
            upper: result.upper,
            formula_seconds: self.seconds,
            solver_seconds,
        };
        let survey = Survey {
            counterexample: result.verdict.is_failure().then(|| member.parameters.clone()),
            member: member.spec.clone(),
            links: self.beside(result.optimum.weights.values()),
            members: vec![member],
        };
        Ok(Verification { survey: Some(survey), ..result })
    }

    fn beside(&self, best: &[f64]) -> Vec<LinkWeights> {
        let link = |(class, edges): (u32, Vec<usize>)| LinkWeights {
            link: self.of.member.describe_class(class),
            count: edges.len(),
            claimed: self.weights[class as usize].as_ref().map(Rational::float),
            best: [f64::min, f64::max]
                .map(|extreme| edges.iter().map(|&edge| best[edge]).fold(f64::NAN, extreme)),
        };
        self.of.classes().map(link).collect()
    }
}

fn refute(result: &mut Verification, cause: String) {
    let of_weights = result.reason.take().map(|reason| format!("; and {reason}")).unwrap_or_default();
    (result.verdict, result.reason) = (Verdict::Refuted, Some(cause + &of_weights));
}

/// The optimum is solved for again, more closely, for as long as its bracket leaves the claim open.
fn test_optimum<N: Arithmetic>(job: &Job<N>, claimed: &Real, result: &mut Verification) -> Result<()> {
    let claim = scores(job, claimed.bounds().map(N::nearest));
    let (mut optimum, mut shares) =
        (scores(job, bounds_of(result)?), [share::PINNED, share::DECISIVE].into_iter());
    while Verdict::of_claim(job, &claim, &optimum) == Verdict::Undecided
        && !result.optimum.cause.is_some_and(Cause::is_hurried)
        && let Some(share) = shares.next()
    {
        let closer = N::solve(job, Aim { share, verdict_on: None })?;
        if closer.bracket.width() < optimum.width() {
            optimum = closer.bracket.clone();
            result.set_optimum(job.solution(&closer));
        }
    }
    match Verdict::of_claim(job, &claim, &optimum) {
        Verdict::Refuted => {
            let error = job.statement.figure(claim.value) - job.statement.figure(optimum.value);
            let side = if error.is_above_zero() { "high" } else { "low" };
            let shown = decimal::text(&fdc_digits::round_nearest(
                &claimed.bounds()[0],
                job.options.digits.unwrap_or(10) + 2,
            ));
            let error = error.abs().float();
            let amount = if error.is_normal() { format!(" by about {error:.1e}") } else { String::new() };
            refute(result, format!("the claimed optimum, {shown}, is too {side}{amount}"));
        }
        Verdict::Undecided if result.verdict == Verdict::Optimal => {
            result.verdict = Verdict::Undecided;
            result.remarks.push(remarks::on_open_verdict(job.options, [result.optimum.cause; 2]));
        }
        _ => {}
    }
    Ok(())
}

/// Bounds on the SLEM or on λ₂, as a bracket of scores.
fn scores<N: Arithmetic>(job: &Job<N>, bounds: [N; 2]) -> Bracket<N> {
    let [a, b] = bounds.map(|bound| job.statement.score(bound));
    let (lower, upper) = (a.clone().lesser(b.clone()), a.greater(b));
    Bracket { value: upper.clone(), lower, upper }
}

/// The proven bounds, with all the digits that they have.
fn bounds_of<N: Arithmetic>(result: &Verification) -> Result<[N; 2]> {
    let read = |double: f64, text: Option<&String>| match text {
        Some(text) => N::meant(double, Some(text)),
        None => Ok(N::of(double)),
    };
    let digits = result.digits.as_ref();
    Ok([read(result.lower, digits.map(|d| &d.lower))?, read(result.upper, digits.map(|d| &d.upper))?])
}
