//! The paper's reduced program (16) for a symmetric star, and its counterparts for CCS and KCS, from n, m and k alone.

use fdc_graph::family::{Core, Star};

use crate::program::{Cone, Program, Shift, Side, Term};
use crate::region::{Link, Node, Region};

/// The blocks (15) of a star with plain tails. The variables are the weights from the core outwards.
pub struct Stratified {
    /// W₀ = I − Σ w·ββᵀ acts on vectors that are the same on every tail.
    symmetric: Cone,
    /// W₁ = I − Σ w·ααᵀ acts on differences between tails, and comes n − 1 times.
    difference: Cone,
    /// With k > 1 centres, 1 − n·w₁ acts on differences between them, and comes k − 1 times.
    centres: Option<Cone>,
    star: Star,
}

impl Stratified {
    /// There is none if the branches end in shapes, or if n = 1, where W₁ is no block of W.
    pub fn new(star: &Star) -> Option<Self> {
        (star.n >= 2 && star.shape.is_none()).then_some(())?;
        let (n, m) = (star.n as f64, star.m as usize);
        let first = |a: f64, b: f64| Term { variable: 0, index: [0, usize::from(b != 0.0)], value: [a, b] };
        // A path on the rows from `from` up, whose edges are the variables from 1 up.
        let cone = |side, size: usize, from: usize, core: Option<Term>| {
            let tail = (from + 1..size).zip(1..).map(|(row, variable)| Term {
                variable,
                index: [row - 1, row],
                value: [1.0, -1.0],
            });
            let root = core.filter(|_| from > 0).map_or(1.0, |term| (term.value[1] / term.value[0]).powi(2));
            let masses = (0..size).map(|row| if row == 0 { root } else { 1.0 }).collect();
            let shift = if side == Side::Slow { Shift::SLOW } else { Shift::SLEM };
            Cone { side, shift, size, terms: core.into_iter().chain(tail).collect(), masses, kernel: None }
        };
        let (symmetric, difference, centres) = match star.core {
            Core::Centres(count) => {
                let k = count as f64;
                let centres = (count > 1).then(|| cone(Side::Slow, 1, 0, Some(first(n.sqrt(), 0.0))));
                (
                    cone(Side::Fast, m + 1, 1, Some(first(n.sqrt(), -k.sqrt()))),
                    cone(Side::Slow, m, 0, Some(first(-k.sqrt(), 0.0))),
                    centres,
                )
            }
            Core::Clique => (
                cone(Side::Fast, m + 1, 0, None),
                cone(Side::Slow, m + 1, 0, Some(first(n.sqrt(), 0.0))),
                None,
            ),
        };
        Some(Self { symmetric, difference, centres, star: star.clone() })
    }

    /// Minimise s subject to W₁ ⪯ sI and −sI ⪯ W₀. By interlacing, the other bounds follow.
    ///
    /// For CCS, W₁ holds both extremes. For KCS, 1 − n·w₁ ≤ s is added.
    pub fn program(&self) -> Program {
        let (fast, centres) = match self.star.core {
            Core::Centres(k) => (self.symmetric.clone(), k),
            Core::Clique => (Cone { side: Side::Fast, shift: Shift::SLEM, ..self.difference.clone() }, 1),
        };
        let (size, free) = (1.0 / (self.star.n + centres + 2) as f64, self.difference.terms.len());
        let cones = [self.difference.clone(), fast].into_iter().chain(self.centres.clone()).collect();
        // Each variable is weighed as one edge, between two nodes of its own.
        let links = (0..free).map(|node| Link { edges: 1.0, ends: [node; 2], size }).collect();
        let nodes = vec![Node { copies: 2.0, mass: 1.0, capacity: None }; free];
        let region = Region { links, nodes, has_slem: true, ..Region::default() };
        Program { base: vec![size; free], free, cones, fast: Some(Shift::SLEM), region, start: None }
    }

    /// W₀, W₁ and any block of the centres, at these weights, each with the number of times that it comes.
    pub fn blocks(&self, weights: &[f64]) -> Vec<(faer::Mat<f64>, u64)> {
        let centres = if let Core::Centres(k) = self.star.core { k } else { 1 };
        let cones = [(&self.symmetric, 1), (&self.difference, self.star.n - 1)]
            .into_iter()
            .chain(self.centres.iter().map(|cone| (cone, centres - 1)));
        let block = |cone: &Cone| {
            let mut matrix = faer::Mat::identity(cone.size, cone.size);
            for term in cone.terms.iter() {
                term.outer()
                    .for_each(|(row, col, value)| matrix[(row, col)] -= weights[term.variable] * value);
            }
            matrix
        };
        cones.map(|(cone, copies)| (block(cone), copies)).collect()
    }
}
