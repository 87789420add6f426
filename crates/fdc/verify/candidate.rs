//! Where weights come from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fdc_analytic::heuristics;
use fdc_proof::Spectrum;
use serde::Serialize;
use sprs::CsMat;

use crate::given::{Given, read_assignment};
use crate::network::matrix_draft;
use crate::{Error, Network, Options, Result, Weights, exact, solve};

const CLOSED_FORM: &str = "closed-form";

/// A way to choose weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// The solution of the semidefinite program.
    Optimal,
    /// 1/(1 + the larger degree) on each edge. With masses, the smaller of its ends' m/(1 + d).
    Metropolis,
    /// 1/(the largest degree) on every edge. With masses, the least m/d.
    MaxDegree,
    /// The best single weight for all edges.
    BestConstant,
}

impl Method {
    /// Every method, the optimum first.
    pub const ALL: &[Self] = &[Self::Optimal, Self::Metropolis, Self::MaxDegree, Self::BestConstant];

    /// Its name on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Metropolis => "metropolis",
            Self::MaxDegree => "max-degree",
            Self::BestConstant => "best-constant",
        }
    }

    pub(crate) fn weights(self, network: &Network) -> Result<Weights> {
        Ok(match self {
            Self::Optimal => solve(network, &Options::default())?.weights,
            Self::Metropolis => Weights::new(network, heuristics::metropolis(network.graph())),
            Self::MaxDegree => Weights::constant(network, heuristics::max_degree(network.graph())),
            Self::BestConstant => {
                let Spectrum { least, greatest } = Weights::constant(network, 1.0).spectrum()?;
                Weights::constant(network, heuristics::best_constant(least, greatest))
            }
        })
    }
}

/// A source of weights for a network.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Candidate {
    /// The graph's closed form.
    ClosedForm,
    /// A heuristic, or the optimum by [`solve`](crate::solve) with its default options.
    Method(Method),
    /// A `u v weight` list, a matrix W, or a file that `fdc solve` wrote.
    File(PathBuf),
    /// One weight for each edge, in the order of [`Network::edges`].
    Edges(Vec<f64>),
    /// The matrix W, in node order.
    Matrix(CsMat<f64>),
    /// As `Edges`, but each is a decimal or a fraction, which [`Options::digits`] takes as exact.
    Exact(Vec<String>),
}

impl Candidate {
    /// `closed-form` or a method's name, or else a path from `folder`. An existing file wins.
    pub fn named(name: impl AsRef<Path>, folder: impl AsRef<Path>) -> Self {
        let name = name.as_ref();
        let path = fdc_formats::text::locate(name, folder.as_ref());
        match Method::ALL.iter().copied().find(|method| name == Path::new(method.name())) {
            _ if path.is_file() => Self::File(path),
            Some(method) => Self::Method(method),
            None if name == Path::new(CLOSED_FORM) => Self::ClosedForm,
            None => Self::File(path),
        }
    }

    /// The weights. A matrix that is nearly feasible is repaired, as [`verify`](crate::verify) does it. If no W
    /// of this network is near it, the error's kind is [`Infeasible`](crate::ErrorKind::Infeasible).
    pub fn weights(&self, network: &Network) -> Result<Weights> {
        match self {
            Self::ClosedForm => crate::formula(network)?.weights(),
            Self::Method(method) => method.weights(network),
            Self::Edges(values)
                if values.len() == network.edge_count() && values.iter().all(|value| value.is_finite()) =>
            {
                Ok(Weights::new(network, values.clone()))
            }
            Self::Edges(_) => Err(Error::input(format!(
                "give one finite weight for each of the {} edges",
                network.edge_count()
            ))),
            Self::Exact(texts) => {
                Self::Edges(texts.iter().map(|text| exact::rounded(text)).collect::<Result<_>>()?)
                    .weights(network)
            }
            Self::File(_) | Self::Matrix(_) => self.given(network)?.weights(),
        }
    }

    /// The matrix as it stands.
    pub(crate) fn given(&self, network: &Network) -> Result<Given> {
        match self {
            Self::File(path) => {
                let names: Vec<_> =
                    Method::ALL.iter().map(|method| method.name()).chain([CLOSED_FORM]).collect();
                let (read, place) =
                    read_assignment(path, network).map_err(|error| error.or_a_name(path, &names))?;
                Ok(Given::new(network, &read, &place))
            }
            Self::Matrix(matrix) => {
                let read = matrix_draft(matrix)
                    .and_then(|draft| fdc_formats::weights::assign(draft, network.graph()));
                Ok(Given::new(network, &Arc::new(read.map_err(Error::from_graph)?), ""))
            }
            _ => self.weights(network).map(Given::from),
        }
    }
}
