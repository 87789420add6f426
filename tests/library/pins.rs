//! Edges that are held at given weights.

use fdc::{Engine, Pins, Problem, Symmetry};

use crate::support::{options, proven, spec};

#[test]
fn pins_that_fill_a_node_come_back_as_they_were_given() {
    for (leaves, pin) in [(500, 0.002), (5, 0.2), (3, 1.0 / 3.0)] {
        let mut options = options(Problem::Fmmc, Engine::Auto, Symmetry::Auto);
        options.pins = Pins::new((0..leaves).map(|edge| (edge, pin)));
        let weights = proven(&spec(&format!("star:n={leaves},m=1")), &options).weights;
        assert_eq!(weights.values(), vec![pin; leaves]);
        assert!(weights.matrix().data().iter().all(|&entry| entry >= 0.0));
    }
}
