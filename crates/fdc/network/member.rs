//! A network that is a member of a family file.

use std::sync::Arc;

use fdc_analytic::file::{self, MemberLimits, Values};
use fdc_formats::{Cleaned, Message};

use super::{Network, Shared};
use crate::{Error, FamilyFile, Problem, Result};

/// A claim is worked out to this many decimal places beyond those that are asked for. Doubles count as having 16.
const SPARE_PLACES: u32 = 20;

/// A member, and the spec that names it.
#[derive(Debug)]
pub(crate) struct Membership {
    pub(crate) spec: String,
    pub(crate) member: file::Member,
}

fn places(digits: Option<u32>) -> u32 {
    digits.unwrap_or(f64::DIGITS + 1) + SPARE_PLACES
}

impl Membership {
    /// The claim's values, and the decimal places to which they are known. The error does not name the member.
    pub(crate) fn values(&self, digits: Option<u32>) -> Result<(Values, u32)> {
        Ok((self.member.values(places(digits)).map_err(Error::from_family)?, places(digits)))
    }

    /// Its family, with no other member.
    pub(crate) fn family(&self) -> FamilyFile {
        let shown = self
            .spec
            .rsplit_once(':')
            .filter(|_| !self.member.parameters.is_empty())
            .map_or(&*self.spec, |parts| parts.0);
        let spans = self.member.parameters.iter().copied().map(file::Span::of).collect();
        FamilyFile {
            shown: shown.into(),
            definition: self.member.family.clone(),
            spans,
            notes: Vec::new(),
            guess: None,
        }
    }

    pub(crate) fn blame(&self, error: Error) -> Error {
        error.prefixed(format_args!("{}: ", self.spec))
    }

    /// For each class that has any edges: its number, and its edges.
    pub(crate) fn classes(&self) -> impl Iterator<Item = (u32, Vec<usize>)> {
        let mut classes = std::collections::BTreeMap::<_, Vec<_>>::new();
        self.member
            .class_of
            .iter()
            .enumerate()
            .for_each(|(edge, &class)| classes.entry(class).or_default().push(edge));
        classes.into_iter()
    }
}

impl Network {
    pub(crate) fn of_member(family: &FamilyFile, parameters: &[i64]) -> Result<Self> {
        let (network, member) =
            family.definition.member(parameters).map_err(|error| family.refuse(parameters, error))?;
        let notes = family.notes.iter().map(Message::new).collect();
        let shared = Shared::new(Cleaned::of(network, notes, "a member of a family file"), None);
        let membership = Some(Arc::new(Membership { spec: family.spec(parameters), member }));
        Ok(Self(Arc::new(Shared { membership, ..shared })))
    }

    /// A file whose claim has no value where it is made is broken, whatever the member is wanted for.
    pub(super) fn of_only_member(family: &FamilyFile) -> Result<Self> {
        let network = Self::of_member(family, &family.only_member()?)?;
        let mut spans = family.definition.parameters.iter().zip(&family.spans);
        if let Some(claim) =
            network.claim().filter(|_| spans.all(|(parameter, &span)| parameter.span.covers(span)))
        {
            claim.values(None).map_err(|error| claim.blame(error))?;
        }
        Ok(network)
    }

    /// The problem that its family file names, and otherwise the default. The command and Python solve this one unless
    /// they are told another. Here, set [`Options::problem`](crate::Options::problem) to it.
    pub fn problem(&self) -> Problem {
        self.0.membership.as_ref().map_or(Problem::default(), |membership| membership.member.family.problem)
    }

    #[cfg(feature = "cli")]
    pub(crate) fn is_of_family_file(&self) -> bool {
        self.0.membership.is_some()
    }

    /// Its place in a family file that asks for more than FDLA or FMMC.
    pub(crate) fn limited_membership(&self) -> Option<&Membership> {
        self.0.membership.as_deref().filter(|membership| membership.member.family.has_limits())
    }

    /// The limits that its family file states.
    pub(crate) fn family_limits(&self, digits: Option<u32>) -> Result<MemberLimits> {
        let Some(of) = self.limited_membership() else { return Ok(MemberLimits::default()) };
        of.member.limits(places(digits)).map_err(|error| of.blame(Error::from_family(error)))
    }

    /// Its place in a family file that claims something. A claim is about equal masses.
    pub(crate) fn claim(&self) -> Option<&Membership> {
        self.0
            .membership
            .as_deref()
            .filter(|membership| membership.member.family.has_claim() && self.has_equal_masses())
    }
}
