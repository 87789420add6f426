//! Verifies weights on your own graph: `cargo run --example verify`.

use fdc::{Candidate, Network, Options, Pins, Verdict};

fn main() -> fdc::Result<()> {
    let network =
        Network::from_edges([("roof", "hall"), ("hall", "lab"), ("lab", "yard"), ("yard", "hall")])?;
    let options = Options::default();

    // `Candidate::File` reads weights from a file, and `Candidate::Matrix` takes W.
    let guess = fdc::verify(&network, &Candidate::Edges(vec![0.25; 4]), &options)?;
    println!("1/4 on every edge: {:?}, by {:.4}", guess.verdict, guess.excess.unwrap_or(f64::NAN));
    assert_eq!(guess.verdict, Verdict::Suboptimal);

    let best = fdc::solve(&network, &options)?;
    let again = fdc::verify(&network, &Candidate::Edges(best.weights.values().to_vec()), &options)?;
    println!("{:.4?}: {:?}", best.weights.values(), again.verdict);
    assert_eq!(again.verdict, Verdict::Optimal);

    // The certificate stands alone, so a referee needs no solver.
    assert_eq!(fdc::check(&again.certificate.to_json())?.validity, fdc::Validity::Valid);

    let pins = Pins::by_names([(("roof", "hall"), 0.25)], &network)?;
    let held = fdc::solve(&network, &Options::builder().pins(pins).build()?)?;
    println!("with the roof held at 1/4, the best SLEM is {:.6}, against {:.6}", held.slem, best.slem);
    assert!(held.lower > best.upper);
    Ok(())
}
