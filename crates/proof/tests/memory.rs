//! The proof where memory is short.

use std::sync::Mutex;

use fdc_graph::Network;
use fdc_problem::{Evidence, Problem, Statement};
use fdc_proof::{Blocks, Certificate, Error, SHARP, Validity};

const NODES: usize = 400;

fn cycle() -> Network {
    let edges: Vec<_> = (0..NODES).map(|node| (node, (node + 1) % NODES)).collect();
    Network::new((0..NODES).map(|node| node.to_string()).collect(), &edges).unwrap()
}

#[test]
fn room_for_one_side_gives_the_same_bound() {
    let (blocks, asked) = (Blocks::new(&cycle(), &[], &[0.4; NODES]).unwrap(), Mutex::new(0.0));
    let Err(Error::Memory { bytes: least }) = blocks.check_room(&|_| false) else { panic!("nothing fits") };
    let ample = |bytes: f64| {
        let mut most = asked.lock().unwrap();
        *most = bytes.max(*most);
        true
    };
    let together = blocks.ends_within(SHARP, &ample).unwrap().score();
    let in_turn = blocks.ends_within(SHARP, &|bytes| bytes <= least).unwrap().score();
    assert_eq!(*asked.lock().unwrap(), 2.0 * least);
    assert!((together.upper - in_turn.upper).abs() < 1e-12 && in_turn.upper < 1.0);
}

#[test]
fn with_no_room_the_weights_are_kept_under_a_true_bound() {
    let (network, statement) = (cycle(), Statement::new(Problem::Fdla, vec![1.0; NODES]));
    let slow = 1.0 - 0.8 * (1.0 - (std::f64::consts::TAU / NODES as f64).cos());
    for (weight, slem) in [(0.4, slow), (0.7, 1.8), (-0.5, 3.0)] {
        let (weights, empty) = (vec![weight; NODES], vec![Vec::new(); NODES]);
        let evidence =
            Evidence { weights: weights.clone(), slow: empty.clone(), fast: empty, ..Evidence::default() };
        let (certificate, ends) =
            Certificate::prove(&network, &statement, evidence, 1e-7, &|_| false).unwrap();
        assert!(ends.is_rough && certificate.weights == weights && ends.score().upper >= slem);
        assert!((ends.score().value - slem).abs() < 1e-6, "{weight}: {:?}", ends.score());
        let check = fdc_proof::check(&serde_json::to_string(&certificate).unwrap(), &|_| true).unwrap();
        assert_eq!(check.validity, Validity::Valid);
    }
}
