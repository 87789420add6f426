//! Where weights come from.

use std::path::{Path, PathBuf};

use fdc_analytic::heuristics;
use fdc_formats::Mention;
use fdc_problem::Rational;
use fdc_proof::Spectrum;
use sprs::CsMat;

use crate::formula::digits;
use crate::given::{Given, read_assignment};
use crate::network::matrix_draft;
use crate::scalar::parse;
use crate::solve::clock::Clock;
use crate::solve::digits::Task;
use crate::solve::job::{Aim, Arithmetic, Job, Proven};
use crate::{Error, ErrorKind, Method, Network, Options, Problem, Result, Weights, formula};

const CLOSED_FORM: &str = "closed-form";

/// A source of weights for a network.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Candidate {
    /// The graph's closed form. For a member of a family file, it is all that the file claims.
    ClosedForm,
    /// A heuristic, or the optimum by [`solve`](crate::solve) with its default options.
    Method(Method),
    /// A `u v weight` list, a vector in edge order, a matrix W or a Laplacian, or a file that `fdc solve` wrote.
    File(PathBuf),
    /// Each edge has its own weight, in the order of [`Network::edges`].
    Edges(Vec<f64>),
    /// The matrix W, or a Laplacian, in node order.
    Matrix(CsMat<f64>),
    /// This is like `Edges`, but each is a decimal, a fraction or an expression, which [`Options::digits`] takes as exact.
    Exact(Vec<String>),
    /// A `u v weight` list in which each row stands for the whole [orbit](crate::orbits) of its edge.
    PerOrbit(PathBuf),
}

/// What a candidate holds. Weights need no repair to be a W under FDLA.
enum Read<N> {
    Weights(Vec<N>),
    Matrix(Box<Given<N>>),
}

impl<N> Read<N> {
    fn matrix(given: Given<N>) -> Self {
        Self::Matrix(given.into())
    }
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
        self.weights_for(network, &Options { problem: network.problem(), ..Options::default() })
    }

    /// The same under these options. They say what the optimum is, and whether a matrix is a Laplacian. Weights that are
    /// given keep their signs, and need not keep the limits.
    pub fn weights_for(&self, network: &Network, options: &Options) -> Result<Weights> {
        let options = &Options { digits: None, ..options.clone() };
        let mut job = Job::<f64>::new(network, options, &options.pins)?;
        if !matches!(self, Self::Method(_)) {
            job.statement = network.statement(if options.problem.has_slem() {
                Problem::Fdla
            } else {
                options.problem
            })?;
        }
        match self.read(&job, &job.clock())? {
            Read::Weights(weights) => Ok(job.weights(&weights)),
            Read::Matrix(given) => given.weights(),
        }
    }

    /// The matrix as it stands. Working out a formula to many digits fails if the clock stops it.
    pub(crate) fn given<N: Arithmetic>(&self, job: &Job<N>, clock: &Clock) -> Result<Given<N>> {
        Ok(match self.read(job, clock)? {
            Read::Matrix(given) => *given,
            Read::Weights(weights) => {
                let given = Given::of_weights(job.network, &job.statement, weights);
                if let Self::Edges(values) = self { given.or_single(values.iter().copied()) } else { given }
            }
        })
    }

    fn read<N: Arithmetic>(&self, job: &Job<N>, clock: &Clock) -> Result<Read<N>> {
        let Job { network, statement, .. } = job;
        let (graph, edges, select) =
            (network.graph(), network.edge_count(), job.options.weights_select.as_deref());
        if select.is_some() && !matches!(self, Self::File(_) | Self::PerOrbit(_) | Self::Method(_)) {
            let error = Error::input("only a file of weights has parts");
            return Err(error.advise("drop {}", [Mention::Option("weights_select")]));
        }
        let to_digits = |formula: fn(&Network, &Clock, u32) -> Result<Vec<Rational>>| {
            let job = job.restated(network.statement(statement.problem())?);
            Task::new(&job)?.afford(job.digits(1.0))?;
            Ok(formula(network, clock, job.digits(1.0))?.into_iter().map(N::nearest).collect())
        };
        let weights = match self {
            Self::File(path) => {
                let names: Vec<_> =
                    Method::ALL.iter().map(|method| method.name()).chain([CLOSED_FORM]).collect();
                let (read, place) =
                    read_assignment(path, network, select).map_err(|error| error.or_a_name(path, &names))?;
                return Given::of_assignment(network, statement, &read, &place).map(Read::matrix);
            }
            Self::PerOrbit(path) => {
                let (mut read, place) = read_assignment(path, network, select)?;
                read.spread(graph, &network.thorough_group().orbits)
                    .map_err(|error| Error::from_graph(error).prefixed(&place))?;
                return Given::of_assignment(network, statement, &read, &place).map(Read::matrix);
            }
            Self::Matrix(matrix) => {
                let read = matrix_draft(matrix).and_then(|draft| fdc_formats::weights::assign(draft, graph));
                return Given::of_assignment(network, statement, &read.map_err(Error::from_graph)?, "")
                    .map(Read::matrix);
            }
            Self::Edges(values) if values.len() == edges && values.iter().all(|value| value.is_finite()) => {
                values.iter().map(|&value| N::meant(value, None)).collect::<Result<_>>()?
            }
            Self::Exact(texts) if texts.len() == edges => {
                texts.iter().map(|text| parse(text).map(N::nearest)).collect::<Result<_>>()?
            }
            Self::Edges(_) | Self::Exact(_) => {
                return Err(Error::input(format!("give one finite weight for each of the {edges} edges")));
            }
            Self::Method(Method::Given) => {
                return Err(Error::input("the given weights are no method; name their source"));
            }
            Self::ClosedForm if !statement.problem().has_slem() => {
                let error = Error::new(ErrorKind::NoFormula, "no closed form is built in for connectivity");
                return Err(error.advise("give the weights to test with {}", [Mention::Option("weights")]));
            }
            Self::ClosedForm if N::EXACT => to_digits(digits::weights)?,
            Self::ClosedForm => formula(network)?.weights()?.values.into_iter().map(N::of).collect(),
            Self::Method(Method::Optimal) => match N::solve(job, Aim::TOLERANCE)? {
                Proven { conflict: Some(conflict), .. } => {
                    return Err(Error::new(ErrorKind::Infeasible, conflict));
                }
                optimum => optimum.certificate.weights.clone(),
            },
            Self::Method(method) if !statement.problem().has_slem() => {
                let shape = if *method == Method::Metropolis {
                    heuristics::metropolis(graph, statement.masses())
                } else {
                    vec![N::one(); edges]
                };
                heuristics::filling(statement, shape)
            }
            Self::Method(Method::Metropolis) => heuristics::metropolis(graph, statement.masses()),
            Self::Method(Method::MaxDegree) => vec![heuristics::max_degree(graph, statement.masses()); edges],
            Self::Method(Method::BestConstant) if N::EXACT => to_digits(digits::best_constant)?,
            Self::Method(Method::BestConstant) => {
                let Spectrum { least, greatest } = Weights::constant(network, 1.0).spectrum()?;
                vec![N::of(heuristics::best_constant(least, greatest)); edges]
            }
        };
        Ok(Read::Weights(weights))
    }
}
