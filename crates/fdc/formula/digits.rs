//! The built-in closed forms, to any number of digits.
//!
//! Most weights are fractions. The others are set by the spectrum of a Laplacian, or come from a family file.

use std::sync::Arc;

use fdc_analytic::file::FamilyFile;
use fdc_digits::{Interval, Model, Rational, unit};
use fdc_graph::family::{Core, EdgeKind, Family};
use fdc_graph::symmetry::subspaces;
use fdc_problem::Problem;
use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::known::Known;
use crate::solve::clock::Clock;
use crate::solve::digits::iterate;
use crate::{Error, ErrorKind, Network, Result};

const TORUS: &str = include_str!("../../../data/families/torus.toml");
const MANY_CENTRES: &str = include_str!("../../../data/families/kcs-past-k-max.toml");

/// Weights that are no fractions get these many digits more than their SLEM needs.
const SPARE: u32 = 20;

/// λ₂ and λmax of M⁻¹L, with every weight 1.
struct Spectrum {
    least: Rational,
    greatest: Rational,
}

impl Spectrum {
    /// With tiny weights w the SLEM is 1 − wλ₂, and with huge ones it is wλmax − 1.
    fn of(network: &Network, clock: &Clock, digits: u32) -> Result<Self> {
        let (orbits, statement) = (&network.thorough_group().orbits, network.statement(Problem::Fdla)?);
        let subspaces = subspaces(network.graph(), orbits);
        let model = Model::of(network.graph(), orbits, &subspaces, &statement);
        let slem = |weight: &Rational| {
            let answer =
                iterate(clock, &model, &vec![Some(weight.clone()); orbits.edge_sizes().len()], digits);
            (answer.digits == digits).then_some(answer.upper).ok_or_else(unrefined)
        };
        let lightest = statement.masses().iter().min().cloned().unwrap_or_default();
        let (tiny, huge) =
            (lightest / BigInt::from(2 * network.node_count()), Rational::from_integer(2.into()));
        Ok(Self {
            least: (Rational::one() - slem(&tiny)?) / tiny,
            greatest: (slem(&huge)? + Rational::one()) / huge,
        })
    }
}

/// 2/(λ₂ + λmax) on every edge.
pub(crate) fn best_constant(network: &Network, clock: &Clock, digits: u32) -> Result<Vec<Rational>> {
    let Spectrum { least, greatest } = Spectrum::of(network, clock, digits + SPARE)?;
    // A graph of one node has no such eigenvalues, and no edge.
    let sum = Some(least + greatest).filter(Signed::is_positive).unwrap_or_else(Rational::one);
    Ok(vec![settled(&(sum.recip() * BigInt::from(2)), digits); network.edge_count()])
}

/// A weight that is known to `SPARE` more digits. Where it is a simple fraction, it is exactly that.
fn settled(weight: &Rational, digits: u32) -> Rational {
    Interval::around(weight, &unit(digits + SPARE / 2)).simplest()
}

/// The weight of each edge.
pub(crate) fn weights(network: &Network, clock: &Clock, digits: u32) -> Result<Vec<Rational>> {
    let Known { family, form, kinds } = Known::of(network)?;
    let real = match family.as_ref() {
        _ if form.classes.iter().all(|class| class.fraction.is_some()) => Vec::new(),
        Some(&Family::Torus { rows, cols }) => {
            from_file(TORUS, &[rows, cols], [EdgeKind::Row, EdgeKind::Column], digits)?
        }
        Some(Family::Star(star)) if let Core::Centres(k) = star.core => {
            from_file(MANY_CENTRES, &[star.n, star.m, k], [EdgeKind::Core, EdgeKind::InnerTail], digits)?
        }
        _ => return best_constant(network, clock, digits),
    };
    let weight = |&kind: &EdgeKind| {
        let class = form.class(kind);
        let fraction = class
            .fraction
            .map(|fraction| Rational::new((*fraction.numer()).into(), (*fraction.denom()).into()));
        fraction
            .or_else(|| real.iter().find(|(kind, _)| *kind == class.kind).map(|(_, weight)| weight.clone()))
    };
    kinds.iter().map(weight).collect::<Option<_>>().ok_or_else(unrefined)
}

fn unrefined() -> Error {
    Error::new(ErrorKind::Engine, "the weights under test could not be worked out to so many digits")
}

/// The weights of a family file's links at these parameters, each with the kind of edge that it stands for.
fn from_file(
    source: &str,
    parameters: &[u64],
    kinds: [EdgeKind; 2],
    digits: u32,
) -> Result<Vec<(EdgeKind, Rational)>> {
    let parameters: Vec<_> = parameters.iter().map(|&value| value as i64).collect();
    let values =
        FamilyFile::parse(source).and_then(|file| Arc::new(file).values_by_link(&parameters, digits + SPARE));
    let weights = kinds.into_iter().zip(values.map_err(Error::from_family)?.weights);
    Ok(weights
        .filter_map(|(kind, weight)| Some((kind, settled(&weight?.rounded(digits + SPARE), digits))))
        .collect())
}
