//! The flags that state the problem, and how far to solve it.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use fdc::{Engine, Network, Options, Pins, Problem, Symmetry};

use super::{Limiting, one_of, positive, problem};
use crate::cli::terminal;

pub(crate) fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text
        .parse()
        .ok()
        .filter(|&seconds: &f64| seconds >= 0.0)
        .ok_or("give a number of seconds, 0 or more")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn percent(text: &str) -> Result<f64, String> {
    let number = positive(text.strip_suffix('%').unwrap_or(text).trim_end()).ok();
    number.filter(|&percent| percent < 100.0).ok_or("give a percentage between 0 and 100".into())
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Solving")]
pub(crate) struct Solving {
    /// fdla allows negative weights; fmmc keeps every entry of W non-negative; connectivity makes λ₂ of the Laplacian largest
    /// [default: a family file's, or else fdla]
    #[arg(long, value_parser = problem())]
    problem: Option<Problem>,
    /// auto picks by estimated cost
    #[arg(long, default_value = "auto", value_parser = one_of::<Engine>(&["auto", "clarabel", "native", "low-rank", "splitting"]))]
    engine: Engine,
    /// Whether to reduce the problem by the graph's automorphisms
    #[arg(long, default_value = "auto", value_parser = one_of::<Symmetry>(&["auto", "on", "off"]))]
    symmetry: Symmetry,
    /// The widest bracket that counts as optimal
    #[arg(long, value_name = "X", default_value = "1e-7", value_parser = positive, allow_negative_numbers = true)]
    tol: f64,
    /// The same, as a share of the spectral gap; the smaller of the two holds
    #[arg(long, value_name = "X", default_value = "1e-3", value_parser = positive, allow_negative_numbers = true)]
    rtol: f64,
    /// In place of --tol and --rtol: the widest bracket, as a percentage of the spectral gap, such as 1 or 1%
    #[arg(long, value_name = "PERCENT", value_parser = percent, conflicts_with_all = ["tol", "rtol"], allow_negative_numbers = true)]
    within: Option<f64>,
    /// Hold the edges of a `u v weight` list at those weights
    #[arg(long, value_name = "FILE")]
    pub(crate) pin: Option<PathBuf>,
    /// Stop then, with the best weights so far and a true bracket
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    pub(crate) limiting: Limiting,
}

impl Solving {
    /// The options apart from the pins. `problem` holds unless the flag is given.
    pub(crate) fn unpinned(&self, problem: Problem) -> Result<Options> {
        let mut options = Options::default();
        (options.problem, options.engine, options.symmetry) =
            (self.problem.unwrap_or(problem), self.engine, self.symmetry);
        (options.tol, options.rtol, options.time_limit) = (self.tol, self.rtol, self.time_limit);
        (options.within, options.limits) = (self.within, self.limiting.limits()?);
        Ok(options)
    }

    pub(crate) fn options(&self, network: &Network) -> Result<Options> {
        let mut options = self.unpinned(network.problem())?;
        if let Some(path) = &self.pin {
            options.pins = Pins::read(path, network)?;
            terminal::notes(options.pins.notes());
        }
        Ok(options)
    }
}
