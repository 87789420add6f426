//! Holds a paper's figures to proven brackets, and fails if one is off: `cargo run --example regression`.
//!
//! `fdc suite` does the same from a TOML file.

use std::f64::consts::PI;
use std::process::ExitCode;

use fdc::{Network, Options, Problem, ReadOptions};

const TOLERANCE: f64 = 1e-7;

fn main() -> fdc::Result<ExitCode> {
    let claims = [
        ("path:n=9", Problem::Fmmc, (PI / 9.0).cos()),
        ("petersen", Problem::Fdla, 3.0 / 7.0),
        ("hypercube:d=4", Problem::Fdla, 3.0 / 5.0),
        ("kcs:n=3,m=2,k=10", Problem::Fdla, (50.0 + 865f64.sqrt()) / 109.0),
    ];
    let mut exit = ExitCode::SUCCESS;
    for (graph, problem, claimed) in claims {
        let options = Options::builder().problem(problem).tol(TOLERANCE / 2.0).build()?;
        let solution = fdc::solve(&Network::read(graph, &ReadOptions::default())?, &options)?;
        // The whole bracket must be near the claim, so a solve that stopped early cannot pass.
        let holds = claimed - TOLERANCE <= solution.lower && solution.upper <= claimed + TOLERANCE;
        let word = if holds { "ok" } else { "FAILED" };
        println!(
            "{word:<7}{graph}: {claimed:.9} is claimed, and [{}, {}] proven",
            solution.lower, solution.upper
        );
        if !holds {
            exit = ExitCode::FAILURE;
        }
    }
    Ok(exit)
}
