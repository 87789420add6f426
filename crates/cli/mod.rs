//! The `fdc` command. It is no part of the stable API.

mod commands;
mod exit;
mod files;
mod flags;
mod memory;
mod paper;
mod plot;
mod progress;
mod ranges;
mod report;
pub mod shared;
pub mod simulation;
mod streams;
mod suite;
mod survey;
mod terminal;

use std::ffi::OsString;

use clap::{CommandFactory, Parser, Subcommand};

use crate::cli::commands::{
    batch, check, compare, design, export, formula, orbits, prove, simulate, solve, verify,
};
use crate::cli::exit::Exit;

/// The fastest consensus weights of any graph, with a proof that no others are faster.
#[derive(Parser)]
#[command(
    name = "fdc",
    version,
    after_help = "Example: fdc solve star:n=5,m=3\n\n\
    Exit codes: 0 done, 1 the claim is false, 2 bad usage or input, 3 stopped before the tolerance was met."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON document in place of the summary
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Find the optimal weights, with a proven bracket on the optimum
    #[command(after_help = "Example: fdc solve star:n=5,m=3 --output weights.csv --certificate proof.json")]
    Solve(solve::Args),
    /// Decide whether weights are optimal, or test the claim of a family file
    #[command(
        after_help = "Example: fdc verify kcs:n=3,m=2,k=10\nExample: fdc verify family.toml --plot times.svg --output members.csv"
    )]
    Verify(verify::Args),
    /// Prove the exact optimum of one graph, or of a whole family for every n
    #[command(
        after_help = "Example: fdc prove kcs:n=3,m=2,k=10..\nExample: fdc prove family.toml --certificate proof.json --output theorems.tex"
    )]
    Prove(prove::Args),
    /// Recheck a saved certificate, with no solver
    #[command(after_help = "Example: fdc check proof.json")]
    Check(check::Args),
    /// Give the closed-form weights and SLEM, with no solver
    #[command(after_help = "Example: fdc formula star:n=1000000,m=1000000")]
    Formula(formula::Args),
    /// Show the automorphism group, its orbits and the reduced problem's size
    #[command(after_help = "Example: fdc orbits petersen")]
    Orbits(orbits::Args),
    /// Compare the optimum with Metropolis, maximum-degree and best-constant weights
    #[command(after_help = "Example: fdc compare grid:rows=5,cols=8 --plot errors.svg")]
    Compare(compare::Args),
    /// Choose links to add or to drop, or list what the loss of each edge costs
    #[command(
        after_help = "Example: fdc design grid:rows=4,cols=6 --add 2 --output links.svg\nExample: fdc design petersen --failures"
    )]
    Design(design::Args),
    /// Simulate quantized consensus
    #[command(after_help = "Example: fdc simulate star:n=3,m=2 --bits 4 --trials 10000")]
    Simulate(simulate::Args),
    /// Recompute the tables, figures and claims of Jafarizadeh and Jamalipour's paper
    #[command(after_help = "Example: fdc paper --out report")]
    Paper(paper::Args),
    /// Solve one graph a line, and print one JSON line for each, in order
    #[command(after_help = "Example: nauty-geng -c 6 | fdc batch --shard 1/4")]
    Batch(batch::Args),
    /// Run a TOML regression suite
    #[command(after_help = "Example: fdc suite results.toml --junit report.xml")]
    Suite(suite::Args),
    /// Write the graph in another format, or its SDP in SDPA form
    #[command(after_help = "Example: fdc export petersen --output petersen.dat-s")]
    Export(export::Args),
    /// Print a shell's completion script
    #[command(after_help = "Example: fdc completions bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// The exit code for bad usage or input.
pub const REFUSED: u8 = Exit::BadInput as u8;

/// Runs the command as the whole work of this process, and gives its exit code. The first argument is its name.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    terminal::hush_caught_panics();
    let Cli { command, json } = Cli::parse_from(arguments);
    if matches!(command, Command::Solve(_)) {
        memory::share_heap();
    }
    if !matches!(command, Command::Batch(_)) {
        memory::start_threads();
    }
    let outcome = match command {
        Command::Solve(args) => solve::run(&args, json),
        Command::Verify(args) => verify::run(&args, json),
        Command::Prove(args) => prove::run(&args, json),
        Command::Check(args) => check::run(&args, json),
        Command::Formula(args) => formula::run(&args, json),
        Command::Orbits(args) => orbits::run(&args, json),
        Command::Compare(args) => compare::run(&args, json),
        Command::Design(args) => design::run(&args, json),
        Command::Simulate(args) => simulate::run(&args, json),
        Command::Paper(args) => paper::run(&args, json),
        Command::Batch(args) => batch::run(&args),
        Command::Suite(args) => suite::run(&args, json),
        Command::Export(args) => export::run(&args, json),
        Command::Completions { shell } => completions(shell, json),
    };
    let exit = outcome.unwrap_or_else(|error| {
        terminal::tell("error", &terminal::describe(&error));
        Exit::BadInput
    });
    exit as u8
}

fn completions(shell: clap_complete::Shell, json: bool) -> anyhow::Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "fdc", &mut script);
    let script = String::from_utf8(script)?;
    terminal::answer(json, &serde_json::json!({ "script": script }), || {
        script.lines().map(String::from).collect()
    })?;
    Ok(Exit::Done)
}
