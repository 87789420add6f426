//! Finds the built-in closed form of a graph.

use fdc_analytic::{ClosedForm, Declined, closed_form};
use fdc_formats::Mention;
use fdc_graph::family::{self, EdgeKind, Family};

use crate::{Error, ErrorKind, Network, Problem, Result, Weights};

/// A closed form, and the graph's place in it.
pub(super) struct Known {
    /// A graph that is only known to be edge-transitive has no family.
    pub(super) family: Option<Family>,
    pub(super) form: ClosedForm,
    /// The kind of each edge.
    pub(super) kinds: Vec<EdgeKind>,
}

impl Known {
    /// A spec's own family is tried first. Where that has no formula, another may have the same graph.
    pub(super) fn of(network: &Network) -> Result<Self> {
        if !network.has_equal_masses() {
            return Err(decline(Declined::OutOfRange("the masses are unequal".into())));
        }
        if network.limited_membership().is_some() {
            return Err(decline(Declined::OutOfRange(
                "the file has limits, and gives no weights for them".into(),
            )));
        }
        if network.problem() != Problem::Fdla {
            return Err(decline(Declined::OutOfRange(format!(
                "the file gives no weights for {}",
                network.problem()
            ))));
        }
        let mut reason = Declined::Unknown;
        let recognised = std::iter::once(network.graph()).flat_map(family::recognise);
        for (family, kinds) in network.family().cloned().into_iter().chain(recognised) {
            match (closed_form(&family), &reason) {
                (Ok(form), _) => return Ok(Self { family: Some(family), form, kinds }),
                (Err(declined), Declined::Unknown) => reason = declined,
                _ => {}
            }
        }
        if network.thorough_group().orbits.edge_sizes().len() != 1 {
            return Err(decline(reason));
        }
        let (edges, spectrum) = (network.edge_count(), Weights::constant(network, 1.0).spectrum()?);
        let form = fdc_analytic::edge_transitive(edges as u128, spectrum.least, spectrum.greatest);
        Ok(Self { family: None, form, kinds: vec![EdgeKind::Edge; edges] })
    }
}

pub(super) fn decline(reason: Declined) -> Error {
    let discover = Mention::Apart {
        command: "`fdc formula --discover`",
        rust: "fdc::discover",
        python: "fdc.formula(discover=True)",
    };
    Error::new(ErrorKind::NoFormula, reason).advise(
        "{} finds the optimal weights of any graph, and {} looks for a formula",
        [Mention::Command("solve"), discover],
    )
}
