//! Covers a target's members with theorems, from the last down.
//!
//! A search at the top of what is left gives formulas, and the checker says from which member on they hold. The members
//! below that take cases of their own for as long as the formulas stay true. Then a new theorem starts.

use std::cell::{Cell, RefCell};

use fdc_algebra::exact::Watch;
use fdc_analytic::file::Span;
use fdc_problem::Witness;
use fdc_proof::theorem::{Case, Flaw};
use fdc_search::{Effort, Found, Search};

use super::draft::{Draft, Proven};
use super::optimum::Optimum;
use super::target::{Scope, Target};
use crate::FamilyFile;

/// Fewer members than this are taken one at a time.
const SHORTEST_STRETCH: i64 = 6;
/// A target may have so many theorems, and a theorem so many cases.
const MOST_THEOREMS: i64 = 200;
const MOST_CASES: usize = 400;
/// Where a failure costs no more than a longer list, only so many efforts are made.
const CASUAL: usize = 3;
/// A refutation names a member in 64 bits.
const TOO_FAR: &str =
    "the proof fails at members past 10^18, which are too large to test for a counterexample";

/// Why the theorems end before the first member.
#[derive(Clone)]
pub(super) enum Halt {
    /// The claim is false at this member, for this reason.
    Refuted(i64, String),
    /// The search failed at this member, or for large ones. It may have got as far as the optimum.
    Missed {
        member: Option<i64>,
        cause: String,
        has_optimum: bool,
    },
    /// The method does not cover the target.
    Beyond(String),
    /// Too many members are left below the theorems.
    Crowded,
    Stopped,
}

impl Halt {
    /// Of two efforts' failures, the one that says more. That is the earlier, unless only the later found the optimum.
    fn after(self, earlier: Option<Self>) -> Self {
        match (earlier, &self) {
            (None, _)
            | (Some(Self::Missed { has_optimum: false, .. }), Self::Missed { has_optimum: true, .. }) => self,
            (Some(earlier), _) => earlier,
        }
    }
}

pub(super) struct Prover<'a> {
    pub(super) target: &'a Target,
    pub(super) watch: &'a Watch,
    /// The furthest member from which a check was seen to hold or to fail.
    furthest: Cell<i64>,
}

impl<'a> Prover<'a> {
    pub(super) fn new(target: &'a Target, watch: &'a Watch) -> Self {
        Self { target, watch, furthest: Cell::new(0) }
    }

    /// The theorems, from the last members down. If they leave some out, it also gives those and the reason.
    pub(super) fn cover(&self, span: Span) -> (Vec<Proven>, Option<(Span, Halt)>) {
        let (mut theorems, mut rest) = (Vec::new(), span);
        while rest.last.is_none_or(|last| last >= span.first) {
            let theorem = match rest.last {
                None => self.of_all_large(rest),
                Some(last) => self.of_last(rest, last, theorems.len() as i64),
            };
            match theorem {
                Ok((theorem, first)) => {
                    theorems.push(theorem);
                    rest.last = Some(first - 1);
                }
                Err(halt) => return (theorems, Some((rest, self.second_thoughts(halt, span)))),
            }
        }
        (theorems, None)
    }

    fn of_all_large(&self, span: Span) -> Result<(Proven, i64), Halt> {
        let mut halt = None;
        if let Some(Ok(theorem)) = self.guess().map(|guess| self.theorem(&guess, span, Effort::LADDER[0])) {
            return Ok(theorem);
        }
        for effort in Effort::LADDER {
            match self.theorem(self.target, span, effort) {
                Err(missed @ Halt::Missed { .. }) => halt = Some(missed.after(halt)),
                settled => return settled,
            }
            self.refute(self.furthest.get().saturating_add(1).max(span.first).max(effort.prime), effort)?;
        }
        Err(halt.unwrap_or(Halt::Stopped))
    }

    /// A theorem that ends at the last member of a span, where so many have been `listed` before it.
    fn of_last(&self, span: Span, last: i64, listed: i64) -> Result<(Proven, i64), Halt> {
        // Only a large member shows formulas in its digits.
        let has_formulas = self.target.has_formulas();
        if has_formulas
            && is_stretch(span)
            && let Some(theorem) = self.casually(span)
        {
            return Ok(theorem);
        }
        let theorem = self.of_member(last, &Effort::LADDER)?;
        let left = last - span.first + 1;
        if listed + if has_formulas { 0 } else { left } > MOST_THEOREMS {
            Err(Halt::Crowded)
        } else {
            Ok((theorem, last))
        }
    }

    /// Proves or refutes the claim at one member.
    pub(super) fn of_member(&self, n: i64, efforts: &[Effort]) -> Result<Proven, Halt> {
        let mut halt = None;
        if let Some(Ok((theorem, _))) =
            self.guess().map(|guess| self.theorem(&guess, Span::of(n), efforts[0]))
        {
            return Ok(theorem);
        }
        for &effort in efforts {
            match self.theorem(self.target, Span::of(n), effort) {
                Ok((theorem, _)) => return Ok(theorem),
                Err(Halt::Stopped) => return Err(Halt::Stopped),
                Err(other) => halt = Some(other.after(halt)),
            }
            self.refute(n, effort)?;
            if matches!(halt, Some(Halt::Beyond(_))) {
                break;
            }
        }
        Err(halt.unwrap_or(Halt::Stopped))
    }

    /// A theorem at the top of a span and its first member, with no long search and no refutation.
    pub(super) fn casually(&self, span: Span) -> Option<(Proven, i64)> {
        Effort::LADDER[..CASUAL].iter().find_map(|&effort| self.theorem(self.target, span, effort).ok())
    }

    fn guess(&self) -> Option<Target> {
        let Target::Family(family) = self.target else { return None };
        Some(Target::Family(FamilyFile { definition: family.guess.clone()?, ..family.clone() }))
    }

    /// Finds the formulas at the top of a span, and proves them as far down as they hold. It gives that member too.
    fn theorem(&self, target: &Target, span: Span, effort: Effort) -> Result<(Proven, i64), Halt> {
        let scope = target.scope(span, self.watch).map_err(|flaw| self.halt(span, flaw, false))?;
        // Links that are written anew from the blocks are the family's own only where those blocks are.
        let span = Span {
            first: if target.has_formulas() {
                span.first
            } else {
                scope.setting.field.first().unwrap_or(i64::MAX)
            },
            ..span
        };
        if span.point() != scope.span.point() {
            return Err(self.halt(span, Flaw::Dual("the members are not alike"), false));
        }
        let (draft, top) = self.search(&scope, effort, |found| {
            let draft = Draft::new(target, &scope, found)?;
            let own = span.point().is_none().then(|| draft.target.scope(span, self.watch)).transpose()?;
            self.case(own.as_ref().unwrap_or(&scope), &draft.optimum, found).map(|case| (draft, case))
        })?;
        let (mut first, mut cases) = (top.from, vec![top]);
        while cases.len() < MOST_CASES
            && let Some(case) = self.case_below(&draft, span.first, first - 1)
        {
            first = case.from;
            cases.push(case);
        }
        Ok((draft.proven(span, cases), first))
    }

    /// A further case of a theorem, for the members down from `last`.
    fn case_below(&self, draft: &Draft, first: i64, last: i64) -> Option<Case> {
        let attempt = |span: Span, effort: Effort| {
            let mut scope = draft.target.scope(span, self.watch).ok()?;
            scope
                .setting
                .instance
                .optima
                .insert(0, draft.optimum.theorem.optima(draft.target.open()).ok()?.swap_remove(0));
            self.search(&scope, effort, |found| self.case(&scope, &draft.optimum, found)).ok()
        };
        // The resultants of a stretch cost far more as the degree grows, and the proof of one member hardly does.
        let is_long = last - first + 1 >= draft.optimum.degree.pow(2) as i64;
        let stretch = Some(Span { first, last: Some(last) }).filter(|&span| is_long && is_stretch(span));
        let member = || Effort::LADDER[..CASUAL].iter().find_map(|&effort| attempt(Span::of(last), effort));
        (first <= last).then(|| stretch.and_then(|span| attempt(span, Effort::LADDER[0])).or_else(member))?
    }

    /// Runs a search, until `accept` takes what it finds.
    fn search<T>(
        &self,
        scope: &Scope,
        effort: Effort,
        accept: impl Fn(&Found) -> Result<T, Flaw>,
    ) -> Result<T, Halt> {
        let (setting, objection) = (&scope.setting, RefCell::new(Flaw::Stopped));
        let outcome =
            Search::new(&setting.instance, &setting.field, scope.span, effort, true).and_then(|search| {
                search.run(|found| accept(&found).map_err(|flaw| objection.replace(flaw)).ok())
            });
        self.furthest.update(|furthest| furthest.max(setting.field.first().unwrap_or(0)));
        match outcome {
            Ok(accepted) => accepted.ok_or_else(|| self.halt(scope.span, objection.into_inner(), true)),
            Err(missed) => {
                let flaw = missed.fault.map_or(Flaw::Dual(missed.cause), Flaw::from);
                Err(self.halt(scope.span, flaw, missed.has_optimum))
            }
        }
    }

    /// The first of a search's witnesses that the checker takes, for more than one member of a stretch.
    fn case(&self, scope: &Scope, optimum: &Optimum, found: &Found) -> Result<Case, Flaw> {
        let (mut setting, mut objection) = (scope.fresh(self.watch)?, Flaw::Dual("no dual was found"));
        let open = self.target.open();
        setting.instance.optima.extend(optimum.theorem.optima(open)?);
        for witness in &found.witnesses {
            let slem = format!("({})", witness.slem);
            let radicals = optimum
                .radicals
                .iter()
                .filter(|_| optimum.theorem.slem.is_some())
                .map(|radical| radical.written(["n", &slem]));
            let witness = Witness {
                radicals: witness.radicals.iter().cloned().chain(radicals).collect(),
                ..witness.clone()
            };
            let (outcome, first) = setting.check(&witness);
            self.furthest.update(|furthest| furthest.max(first.unwrap_or(0)));
            let is_short = |&from: &i64| from > Span::LARGEST || Some(from) == scope.span.last;
            match (outcome, first.filter(|from| scope.span.point().is_some() || !is_short(from))) {
                (Ok(()), Some(from)) => {
                    return Ok(Case { from, automorphisms: scope.automorphisms.clone(), witness });
                }
                (Ok(()), None) => objection = Flaw::Dual("the proof holds only for members past 10^12"),
                (Err(flaw @ Flaw::Dual(_)), _) => objection = flaw,
                (Err(Flaw::Premise(_)), _) if first.is_none() => return Err(Flaw::Premise(TOO_FAR.into())),
                (Err(flaw), _) => return Err(flaw),
            }
        }
        Err(objection)
    }

    fn halt(&self, span: Span, flaw: Flaw, has_optimum: bool) -> Halt {
        match flaw {
            _ if !(self.watch)() => Halt::Stopped,
            Flaw::Beyond(cause) | Flaw::Limit(cause) => Halt::Beyond(cause),
            flaw => Halt::Missed { member: span.point(), cause: flaw.to_string(), has_optimum },
        }
    }
}

fn is_stretch(span: Span) -> bool {
    span.last.is_none_or(|last| last - span.first + 1 >= SHORTEST_STRETCH)
}
