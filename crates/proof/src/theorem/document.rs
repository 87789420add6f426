//! The certificate of theorems, and its check.

use std::sync::Arc;

use fdc_algebra::exact::{Field, Watch};
use fdc_algebra::{Expression, Fault, Style};
use fdc_analytic::file::{FamilyFile, Form, Span};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::case::{Case, Setting, read};
use super::flaw::{Flaw, require};
use super::subject::{Graph, Subject};
use crate::{Check, Error, Validity};

pub(crate) const FORMAT: &str = "fdc-theorem";
const VERSION: u64 = 1;

/// The document.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Proof {
    format: String,
    version: u64,
    theorems: Vec<Theorem>,
}

/// The claim that every member of a subject has this optimum, and that any weights which it states are optimal.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Theorem {
    /// The text of a family file, in which one parameter at most is not fixed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub family: Option<String>,
    /// Or else one graph.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub graph: Option<Arc<Graph>>,
    /// The optimum is a root of this, in `s` and the open parameter.
    pub polynomial: String,
    /// Which root it is, counted down from 1 as in a family file.
    pub root: usize,
    /// The optimum in closed form.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slem: Option<String>,
    /// From the last members down to the first.
    pub cases: Vec<Case>,
}

impl Proof {
    /// The document that holds these.
    pub fn new(theorems: Vec<Theorem>) -> Self {
        Self { format: FORMAT.into(), version: VERSION, theorems }
    }
}

/// A theorem after it has been read.
struct Reading<'a> {
    subject: Subject,
    optima: Vec<(Form, Expression)>,
    /// Each case, and the members that it must cover.
    cases: Vec<(&'a Case, Span)>,
    /// It all in words.
    statement: String,
}

impl Theorem {
    /// What it claims of the optimum, where the open parameter has this name.
    pub fn optima(&self, open: &str) -> Result<Vec<(Form, Expression)>, Flaw> {
        let skipped = self.root.checked_sub(1).ok_or(Flaw::Premise("roots are counted from 1".into()))?;
        let mut optima =
            vec![(Form::Polynomial { skipped }, Expression::parse(&self.polynomial, &[open, "s"])?)];
        if let Some(slem) = &self.slem {
            optima.push((Form::Slem, Expression::parse(slem, &[open])?));
        }
        Ok(optima)
    }

    /// Reads every formula, so that what is past the limits is refused before any work is done.
    fn read(&self, watch: &Watch) -> Result<Reading<'_>, Flaw> {
        let (subject, span) = self.subject()?;
        let (optima, mut cases, mut last) = (self.optima(subject.open())?, Vec::new(), span.last);
        let own = if let Subject::Family(family, parameters) = &subject {
            family.optimum_at(parameters)
        } else {
            None
        };
        for (form, formula) in optima.iter().chain(&own) {
            let fault = form.function(formula, &Field::rational(span.first, span.last, watch.clone())).err();
            fault.filter(Fault::is_limit).map_or(Ok(()), Err)?;
        }
        for case in &self.cases {
            require(
                case.from >= span.first && last.is_none_or(|last| case.from <= last),
                "a case has members that are out of turn",
            )?;
            read(&case.witness, &Field::rational(case.from, last, watch.clone()))?;
            cases.push((case, Span { first: case.from, last }));
            last = Some(case.from - 1);
        }
        require(!cases.is_empty() && last == Some(span.first - 1), "the cases leave some members out")?;
        let own = own.filter(|(form, _)| *form == Form::Slem);
        let optimum = self.in_words(own.map(|(_, slem)| slem.written(&[subject.open()], Style::Plain)));
        let statement = format!("{}: the optimum is {optimum}", subject.describe());
        Ok(Reading { subject, optima, cases, statement })
    }

    /// The optimum. Where the subject has a closed form of its `own`, that is the claim which a reader looks for.
    fn in_words(&self, own: Option<String>) -> String {
        match (own.or(self.slem.clone()), self.root) {
            (Some(slem), _) => slem,
            (None, 1) => format!("the largest root below 1 of {}", self.polynomial),
            (None, root) => format!("root {root}, counted down from 1, of {}", self.polynomial),
        }
    }

    fn subject(&self) -> Result<(Subject, Span), Flaw> {
        match (&self.family, &self.graph) {
            (Some(text), None) => {
                let family = FamilyFile::parse(text)?;
                let spans: Vec<_> = family.parameters.iter().map(|parameter| parameter.span).collect();
                Subject::of_family(family.into(), &spans)
            }
            (None, Some(graph)) => Ok((Subject::Graph(graph.clone()), Span::of(0))),
            _ => Err(Flaw::Premise("a theorem must have a family or a graph".into())),
        }
    }
}

impl Reading<'_> {
    fn check(&self, watch: &Watch) -> Result<(), Flaw> {
        let outcomes = self.cases.par_iter().map(|(case, span)| {
            let mut setting = Setting::new(&self.subject, *span, case.automorphisms.as_deref(), watch)?;
            setting.instance.optima.extend_from_slice(&self.optima);
            let (outcome, first) = setting.check(&case.witness);
            outcome.and(require(first == Some(case.from), "a sign changes among the members of a case"))
        });
        outcomes.find_first(Result::is_err).unwrap_or(Ok(()))
    }
}

/// Checks a document whose header has this format, and that version.
pub(crate) fn check(text: &str, version: u64) -> Result<Check, Error> {
    if version != VERSION {
        return Err(Error::Unreadable(format!(
            "this fdc reads theorems of version {VERSION}, not {version}; upgrade it"
        )));
    }
    let Proof { theorems, .. } =
        serde_json::from_str(text).map_err(|error| Error::Malformed(error.to_string()))?;
    let watch: Watch = Arc::new(|| true);
    let blame = |place: usize, flaw: Flaw| match flaw {
        Flaw::Limit(cause) => Error::Limit(format!("theorem {}: {cause}", place + 1)),
        flaw => Error::Malformed(format!("theorem {}: {flaw}", place + 1)),
    };
    let read = theorems
        .iter()
        .enumerate()
        .map(|(place, theorem)| theorem.read(&watch).map_err(|flaw| blame(place, flaw)));
    let read = read.collect::<Result<Vec<_>, _>>()?;
    let outcomes = read
        .par_iter()
        .enumerate()
        .map(|(place, theorem)| theorem.check(&watch).map_err(|flaw| blame(place, flaw)));
    outcomes.find_first(Result::is_err).transpose()?;
    if read.is_empty() {
        return Err(Error::Malformed("there is no theorem".into()));
    }
    let theorems = read.into_iter().map(|theorem| theorem.statement).collect();
    Ok(Check { theorems, reason: None, ..Check::without_bounds(Validity::Valid, String::new()) })
}
