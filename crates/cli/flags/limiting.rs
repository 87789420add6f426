//! The flags that limit the weights.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use anyhow::{Context, Result};
use fdc::{Amount, Costs, Limits, Ranges};

use crate::cli::terminal;

/// The heading of these flags in the help.
pub(crate) const LIMITS: &str = "Limits";

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = LIMITS)]
pub(crate) struct Limiting {
    /// The range of each edge's weight: LO..HI, where either end may be left out, one number, or a file of `u v LO HI` rows
    #[arg(long, value_name = "RANGE|FILE", allow_hyphen_values = true)]
    pub(crate) edge_weights: Option<PathBuf>,
    /// The same for the diagonal of W, with `node LO HI` rows. 0 is "no self-loops"
    #[arg(long, value_name = "RANGE|FILE", allow_hyphen_values = true)]
    pub(crate) self_weights: Option<PathBuf>,
    /// The most that the weights, times their costs, may add up to [default for connectivity: the sum of the costs]
    #[arg(long, value_name = "B", allow_hyphen_values = true)]
    pub(crate) budget: Option<Amount>,
    /// A file of `u v COST` rows. An edge that it leaves out costs 1
    #[arg(long, value_name = "FILE")]
    pub(crate) costs: Option<PathBuf>,
    /// No eigenvalue of W may be below this. 0 makes W positive semidefinite
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    pub(crate) min_eigenvalue: Option<Amount>,
    /// A file may be a pipe, so it is read once.
    #[arg(skip)]
    pub(crate) read: OnceLock<Limits>,
}

impl Limiting {
    /// The paths that they may name.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = PathBuf> {
        [&self.edge_weights, &self.self_weights, &self.costs].into_iter().flatten().cloned()
    }

    pub(crate) fn limits(&self) -> Result<Limits> {
        if self.read.get().is_none() {
            _ = self.read.set(self.read_in(Path::new(""), "--")?);
        }
        Ok(self.read.get().cloned().unwrap_or_default())
    }

    /// Reads the files from this folder. An error names its limit after the prefix.
    pub(crate) fn read_in(&self, folder: &Path, prefix: &str) -> Result<Limits> {
        let ranges = |name: &Option<PathBuf>, key: &str| {
            name.as_ref()
                .map(|name| Ranges::named(name, folder))
                .transpose()
                .with_context(|| format!("{prefix}{key}"))
        };
        let limits = Limits {
            edge_weights: ranges(&self.edge_weights, "edge-weights")?,
            self_weights: ranges(&self.self_weights, "self-weights")?,
            budget: self.budget.clone(),
            costs: self.costs.as_ref().map(|path| Costs::read(folder.join(path))).transpose()?,
            min_eigenvalue: self.min_eigenvalue.clone(),
        };
        terminal::notes(&limits.notes());
        Ok(limits)
    }
}
