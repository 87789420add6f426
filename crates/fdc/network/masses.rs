//! Where the nodes' masses come from.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use fdc_formats::Figure;
use fdc_formats::Message;
use fdc_problem::{Number, Rational};

use crate::scalar::Scalar;
use crate::{Error, Result};

/// Past this ratio a light node is lost in the rounding errors of a heavy one.
const WIDEST_RATIO: f64 = 1e15;

/// A positive number for each node, at any scale. The nodes then agree on the average weighted by them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Masses {
    /// Each node's number of neighbours, as for the simple random walk.
    Degree,
    /// A table of `node value` rows, or of one value a row in node order.
    File(PathBuf),
    /// Each node has its own mass, in node order.
    Nodes(Vec<f64>),
}

impl Masses {
    /// `degree`, or else a path from `folder`. An existing file wins.
    pub fn named(name: impl AsRef<Path>, folder: impl AsRef<Path>) -> Self {
        let name = name.as_ref();
        let path = fdc_formats::text::locate(name, folder.as_ref());
        if name == Path::new("degree") && !path.is_file() { Self::Degree } else { Self::File(path) }
    }

    /// Reads the masses at the scale at which they were given. What was guessed goes to `notes`.
    pub(crate) fn values(&self, graph: &fdc_graph::Network, notes: &mut Vec<Message>) -> Result<Vec<Figure>> {
        match self {
            Self::Degree => Ok((0..graph.node_count())
                .map(|node| Figure::from(graph.degree(node).max(1) as f64))
                .collect()),
            Self::Nodes(values) => Ok(values.iter().copied().map(Figure::from).collect()),
            Self::File(path) => {
                let read = fdc_formats::masses::read(path, graph);
                let (masses, guesses) =
                    read.map_err(|error| Error::from_graph(error).or_a_name(path, &["degree"]))?;
                notes.extend(guesses.into_iter().map(Message::new));
                Ok(masses)
            }
        }
    }
}

/// The graph with these masses, scaled to a mean of 1; or with none if they are equal, which is the same problem.
pub(crate) fn attach(graph: &fdc_graph::Network, masses: &[f64]) -> Result<fdc_graph::Network> {
    let checked = graph.clone().with_masses(masses.to_vec()).map_err(Error::from_graph)?;
    let (least, most) =
        masses.iter().fold((f64::INFINITY, 0.0), |(least, most), &mass| (mass.min(least), mass.max(most)));
    if most / least > WIDEST_RATIO {
        return Err(Error::input(format!(
            "the masses run from {least:e} to {most:e}, more than double precision can hold apart; keep them within a factor of {WIDEST_RATIO:e}"
        )));
    }
    if least == most {
        return Ok(checked.without_masses());
    }
    checked.with_masses(scaled(masses)).map_err(Error::from_graph)
}

/// Scales masses to a mean of 1. They are divided by the largest first, so that their sum cannot overflow.
pub(super) fn scaled<N: Number>(masses: &[N]) -> Vec<N> {
    let most = masses.iter().cloned().fold(N::zero(), N::greater);
    let shares = || masses.iter().map(|mass| mass.clone() / &most);
    let mean = N::total(shares()) / N::of(masses.len() as f64);
    shares().map(|share| share / &mean).collect()
}

/// Gives each node the first node that has its mass, as it was written. Doubles may not tell two masses apart.
pub(crate) fn classes(masses: &[Figure]) -> Vec<usize> {
    let value = |mass: &Figure| Rational::meant(mass.value, mass.written.as_deref()).ok();
    let (mut by_text, mut by_double) = (HashMap::new(), HashMap::<_, Vec<usize>>::new());
    let class = |node: usize| {
        let mass = &masses[node];
        *by_text.entry((mass.value.to_bits(), &mass.written)).or_insert_with(|| {
            let firsts = by_double.entry(mass.value.to_bits()).or_default();
            let same = firsts.iter().copied().find(|&first| value(&masses[first]) == value(mass));
            firsts.extend(same.is_none().then_some(node));
            same.unwrap_or(node)
        })
    };
    (0..masses.len()).map(class).collect()
}
