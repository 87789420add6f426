//! `fdc formula --discover`.

use std::time::Duration;

use fdc::{Conjecture, Discovery, Options, OrbitWeight, Problem, Status};

use crate::cli::exit::Exit;
use crate::cli::report::{self, line, word};
use crate::cli::{flags, progress, terminal};

/// Most solves of a search have so many, which sets the length of the progress bar.
const USUAL_DIGITS: u32 = 60;

#[derive(clap::Args)]
#[command(next_help_heading = "Discovering")]
pub(super) struct Discovering {
    /// Solve to many digits, and look for the optimum's polynomial and for simple weights
    #[arg(long)]
    pub(super) discover: bool,
    /// Search in this many digits [default: 60, then 150 and 300 while that takes minutes at most]
    #[arg(long, value_name = "N", requires = "discover", allow_negative_numbers = true)]
    digits: Option<u32>,
    /// fdla allows negative weights; fmmc keeps every entry of W non-negative [default: a family file's, or else fdla]
    #[arg(long, value_parser = flags::problem(), requires = "discover")]
    pub(super) problem: Option<Problem>,
    /// Stop then, with what has been found so far
    #[arg(long, value_name = "SECONDS", value_parser = flags::seconds, requires = "discover", allow_negative_numbers = true)]
    time_limit: Option<Duration>,
}

impl Discovering {
    pub(super) fn search(&self, network: &fdc::Network) -> fdc::Result<Discovery> {
        let mut options = Options {
            problem: self.problem.unwrap_or(network.problem()),
            digits: self.digits,
            time_limit: self.time_limit,
            ..Options::default()
        };
        let mut shown = options.clone();
        shown.digits = self.digits.or(Some(USUAL_DIGITS));
        let found = progress::watched(&shown, |shown| {
            options.monitor.clone_from(&shown.monitor);
            fdc::discover(network, &options)
        })?;
        if !found.complete {
            terminal::tell(
                "note",
                "the search ran out of time or was interrupted, so it may have missed something",
            );
        }
        Ok(found)
    }
}

pub(super) fn exit(found: &Discovery) -> Exit {
    if found.optimum.polynomial.is_some() { Exit::Done } else { Exit::Stopped }
}

pub(super) fn summary(found: &Discovery) -> Vec<String> {
    let (solution, digits) = (&found.solution, found.searched_digits);
    let mut lines = vec![line(
        "graph",
        format!("{} ({})", report::size(solution.weights.network()), word(&solution.problem)),
    )];
    lines.extend(report::proven("the optimum", solution));
    lines.extend(match report::conjecture(&found.optimum) {
        Some(value) if found.optimum.proven => vec![line("theorem", format!("the optimum is {value}"))],
        Some(value) => vec![
            line("conjecture", format!("the optimum is {value}")),
            line("", format!("that holds to {digits} digits, of which the search saw two thirds")),
        ],
        None if solution.status == Status::Stopped => {
            vec![line("conjecture", "none: too few digits were reached")]
        }
        None => vec![line(
            "conjecture",
            format!("none: {digits} digits show no polynomial of degree {} or less", found.searched_degree),
        )],
    });
    lines.push(String::new());
    let standing =
        if found.orbits.iter().all(|orbit| orbit.value.proven) { "is exactly" } else { "seems to be" };
    lines.extend(report::table(["orbit of", "edges", "weight", standing], found.orbits.iter().map(row)));
    if found.orbits.iter().any(|orbit| orbit.free) {
        lines.push("* one of a range of optimal values".into());
    }
    lines
}

fn row(orbit: &OrbitWeight) -> [String; 4] {
    let Conjecture { exact, root_of, .. } = &orbit.value;
    let value = exact.clone().or_else(|| Some(format!("a root of {}", root_of.as_ref()?)));
    let mark = if orbit.free { " *" } else { "" };
    [orbit.edge.join(" "), orbit.count.to_string(), orbit.decimal.clone(), value.unwrap_or("?".into()) + mark]
}
