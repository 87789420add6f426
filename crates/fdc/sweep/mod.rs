//! Tests a family file's claim on a sample of its members, on all cores.

mod findings;
mod sample;

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use fdc_formats::{Mention, Message};
use findings::Findings;

use crate::{
    Candidate, Error, ErrorKind, FamilyFile, Monitor, Network, Options, Result, Verification, verify, workers,
};

/// Tests the weights and the optimum that a family file claims, as [`verify`] does for one member.
///
/// A parameter goes through all of a range that ends. An open one takes its first eight values, and then values that
/// grow fourfold while they stay cheap. The verdict is the worst member's, and [`Verification::survey`] has them all.
/// The time limit is for the whole, and `progress` sees how many members are done and how many are planned so far.
///
/// ```
/// let family = fdc::FamilyFile::read("data/families/wheel.toml:n=4..6", &Default::default())?;
/// let mut options = fdc::Options::default();
/// options.problem = family.problem();
///
/// let result = fdc::verify_family(&family, &options, |_, _| ())?;
/// assert_eq!(result.verdict, fdc::Verdict::Optimal);
/// assert_eq!(result.survey.unwrap().members.len(), 3);
/// # Ok::<(), fdc::Error>(())
/// ```
pub fn verify_family(
    family: &FamilyFile,
    options: &Options,
    progress: impl Fn(usize, usize) + Sync,
) -> Result<Verification> {
    if !family.definition.has_claim() {
        let error = Error::input(format!("{}: the file claims no weight and no optimum", family.shown));
        return Err(error.advise("add one, or find those of a member with {}", [Mention::Command("solve")]));
    }
    if !options.pins.held.is_empty() {
        return Err(Error::input(format!("{}: pins are for one graph; name one member", family.shown)));
    }
    let sweep = Sweep::new(family, options, &progress);
    let mut round = sample::first_members(family)?;
    sweep.run(&round, false)?;
    while !round.is_empty() && sweep.findings().counterexample().is_none() {
        round = sweep.after(&round);
        sweep.run(&round, true)?;
    }
    sweep.narrow_counterexample()?;
    let result = std::mem::take(&mut *sweep.findings()).conclude(sweep.left_out());
    let result = result.ok_or_else(|| Error::input(format!("{}: no member was tried", family.shown)))?;
    Ok(Verification { notes: [family.notes(), &result.notes].concat(), ..result })
}

struct Sweep<'a> {
    family: &'a FamilyFile,
    options: Options,
    progress: &'a (dyn Fn(usize, usize) + Sync),
    deadline: Option<Instant>,
    interrupted: Arc<AtomicBool>,
    /// Whether the time or the monitor kept some member from being tried.
    cut_short: AtomicBool,
    findings: Mutex<Findings>,
}

impl<'a> Sweep<'a> {
    fn new(family: &'a FamilyFile, options: &Options, progress: &'a (dyn Fn(usize, usize) + Sync)) -> Self {
        let interrupted = Arc::new(AtomicBool::new(false));
        let monitor = options.monitor.clone().map(|Monitor(goes_on)| {
            let interrupted = interrupted.clone();
            Monitor::new(move |state| {
                let stops = !goes_on(state);
                interrupted.fetch_or(stops, Ordering::Relaxed);
                !stops
            })
        });
        let deadline = options.deadline();
        let options = Options { monitor, ..options.clone() };
        Self {
            family,
            options,
            progress,
            deadline,
            interrupted,
            cut_short: false.into(),
            findings: Mutex::default(),
        }
    }

    fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The members that follow those of a round.
    fn after(&self, round: &[Vec<i64>]) -> Vec<Vec<i64>> {
        let findings = self.findings();
        let tried =
            round.iter().filter_map(|parameters| Some((parameters, findings.members.get(parameters)?)));
        let next = tried.flat_map(|(parameters, member)| {
            sample::successors(self.family, &self.options, parameters, member)
        });
        next.collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The workers take the members in order, and stop at an error. So the error is that of the first bad member.
    fn run(&self, round: &[Vec<i64>], only_if_cheap: bool) -> Result<()> {
        let (next, before) = (AtomicUsize::new(0), self.findings().members.len());
        let work = || loop {
            let place = next.fetch_add(1, Ordering::Relaxed);
            let parameters = round.get(place).filter(|_| before + place == 0 || self.goes_on())?;
            if let Err(error) = self.test(parameters, only_if_cheap) {
                next.fetch_max(round.len(), Ordering::Relaxed);
                return Some((place, error));
            }
            (self.progress)(self.findings().members.len(), before + round.len());
        };
        let errors = workers::together(rayon::current_num_threads().min(round.len()), work);
        let errors = errors.into_iter().flatten().min_by_key(|(place, _)| *place);
        errors.map_or(Ok(()), |(_, error)| Err(error))
    }

    fn goes_on(&self) -> bool {
        let stops = self.interrupted.load(Ordering::Relaxed)
            || self.deadline.is_some_and(|end| Instant::now() >= end);
        self.cut_short.fetch_or(stops, Ordering::Relaxed);
        !stops
    }

    fn test(&self, parameters: &[i64], only_if_cheap: bool) -> Result<()> {
        let mut options = self.options.clone();
        options.time_limit = self.deadline.map(|end| end.saturating_duration_since(Instant::now()));
        let tested = Network::of_member(self.family, parameters).and_then(|network| {
            let wanted = !only_if_cheap || sample::is_cheap(&network, &options)?;
            wanted.then(|| verify(&network, &Candidate::ClosedForm, &options)).transpose()
        });
        match tested {
            Err(error) if only_if_cheap && matches!(error.kind(), ErrorKind::Limit | ErrorKind::Memory) => {}
            tested => tested?.into_iter().for_each(|result| self.findings().add(parameters, result)),
        }
        Ok(())
    }

    /// A failure after a fourfold step is followed back by bisection, to where the value before it passes.
    fn narrow_counterexample(&self) -> Result<()> {
        let Some(mut failed) = self.findings().counterexample().map(<[i64]>::to_vec) else { return Ok(()) };
        for place in sample::growing(self.family, &failed.clone(), 1) {
            let mut passed = failed[place] / sample::GROWTH;
            while failed[place] - passed > 1 {
                let mut middle = failed.clone();
                middle[place] = passed.midpoint(failed[place]);
                self.run(std::slice::from_ref(&middle), true)?;
                match self.findings().members.get(&middle).is_some_and(|member| member.verdict.is_failure()) {
                    true => failed = middle,
                    false => passed = middle[place],
                }
            }
        }
        Ok(())
    }

    fn left_out(&self) -> Option<Message> {
        self.cut_short.load(Ordering::Relaxed).then(|| match self.interrupted.load(Ordering::Relaxed) {
            true => Message::new("it was interrupted before all members were tried"),
            false => Message::new("the time ran out before all members were tried")
                .advise("raise {}", [Mention::Option("time_limit")]),
        })
    }
}
