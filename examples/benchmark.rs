//! Times the semidefinite program against the closed form: `cargo run --release --example benchmark`.

use std::time::Instant;

use fdc::{Network, Options, ReadOptions, Symmetry};

fn main() -> fdc::Result<()> {
    let whole = Options::builder().symmetry(Symmetry::Off).build()?;
    let reduced = Options::builder().symmetry(Symmetry::On).build()?;
    println!(
        "{:<16}{:>7}{:>14}{:>12}{:>12}{:>12}",
        "graph", "nodes", "SLEM", "formula, s", "reduced, s", "whole, s"
    );
    for size in [2, 4, 8, 16] {
        let spec = format!("star:n={size},m={size}");
        let network = Network::read(&spec, &ReadOptions::default())?;
        let started = Instant::now();
        let slem = fdc::formula(&network)?.slem;
        print!("{spec:<16}{:>7}{slem:>14.9}{:>12.6}", network.node_count(), started.elapsed().as_secs_f64());
        for options in [&reduced, &whole] {
            let solution = fdc::solve(&network, options)?;
            // A time means something only beside a right answer.
            assert!(
                (solution.lower..=solution.upper).contains(&slem),
                "the formula misses the proven bracket"
            );
            print!("{:>12.6}", solution.seconds);
        }
        println!();
    }
    Ok(())
}
