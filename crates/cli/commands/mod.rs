//! One module a command: its arguments, its work, and its summary.

pub(crate) mod batch;
pub(crate) mod check;
pub(crate) mod compare;
pub(crate) mod design;
mod discover;
pub(crate) mod export;
mod failures;
pub(crate) mod formula;
mod formula_table;
pub(crate) mod orbits;
pub(crate) mod prove;
pub(crate) mod simulate;
pub(crate) mod solve;
pub(crate) mod verify;

use std::time::Instant;

use anyhow::Result;
use fdc::{Network, Options};

use crate::cli::files::{Files, Outputs};
use crate::cli::flags::{Graph, Saving, Solving};

/// The flags of a command that solves one graph.
#[derive(clap::Args)]
pub(crate) struct Job {
    #[command(flatten)]
    graph: Graph,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    saving: Saving,
}

/// The flag that `solve` and `verify` have beyond a [`Job`]'s.
#[derive(clap::Args)]
struct Precision {
    /// Make the tolerance 10^−N, and prove the bracket in exact arithmetic
    #[arg(long, value_name = "N", conflicts_with_all = ["tol", "rtol", "within"], allow_negative_numbers = true, help_heading = "Solving")]
    digits: Option<u32>,
}

impl Job {
    fn files(&self, other: Option<&std::path::PathBuf>) -> Files {
        let others = self.solving.limiting.inputs().chain(self.solving.pin.clone()).chain(other.cloned());
        Files::reading(self.graph.inputs().into_iter().chain(others))
    }

    /// Everything that can be refused before the solve starts. Its time counts towards the limit.
    fn prepare(&self, files: &mut Files) -> Result<(Network, Options, Outputs)> {
        let (started, outputs) = (Instant::now(), Outputs::claim(&self.saving, files)?);
        let network = self.graph.read()?;
        outputs.check(&network)?;
        let mut options = self.solving.options(&network)?;
        options.time_limit = options.time_limit.map(|limit| limit.saturating_sub(started.elapsed()));
        Ok((network, options, outputs))
    }
}
