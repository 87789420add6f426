//! Exchanges links in batches, by what each would do to λ₂ on its own.
//!
//! A link's energy e in the slowest mode is only the first order of that. With its weight w, and the effective
//! resistance R between its ends, the secular equation gives about
//!
//! ```text
//! e/(1 + w·R − e/λ₂)  for adding it,      e/(1 − w·R + e/λ₂)  for dropping it.
//! ```
//!
//! On a long loop these differ from e a hundredfold. R is estimated from a few solves with noise (Spielman and Srivastava
//! 2008), which also gives each try another ranking.

use std::collections::VecDeque;

use super::super::noise;
use super::super::pack::{Pack, Quad, add_scaled};
use super::super::rows::Rows;
use super::{ACCURACY, Links, Wanted, by_falling};

/// The first batch is this share of the links that could be exchanged. A round that gains under that share halves it.
const FIRST_BATCH: f64 = 0.125;
const LITTLE: f64 = 2e-3;
/// It ends after this many rounds, or after that many in a row which gain so little.
const MOST_ROUNDS: usize = 12;
const PATIENCE: usize = 3;
/// The power in the modes' emphasis.
const POWER: i32 = 6;
/// The quads of noise for the resistances.
const PROBES: usize = 2;
/// The links of a batch keep this share of the nodes clear between them, since two side by side do the work of one.
const CLEARANCE: f64 = 0.25;

impl Links<'_> {
    /// Improves a choice that has this λ₂, and whose modes are at hand.
    pub(super) fn exchange(&mut self, mut value: f64, kept: usize, goes_on: &dyn Fn() -> bool) {
        let movable = kept.min(self.optional().len() - kept);
        let (mut batch, mut idle) = ((FIRST_BATCH * movable as f64).ceil() as usize, 0);
        for _ in (0..MOST_ROUNDS).take_while(|_| movable > 0 && goes_on()) {
            let (saved, before) = ((self.shares.clone(), self.modes.clone()), value);
            match self.swap(batch) {
                Some(better) if better > value * (1.0 + ACCURACY) => value = better,
                _ => (self.shares, self.modes) = saved,
            }
            (batch, idle) =
                if value < before * (1.0 + LITTLE) { (batch.div_ceil(2), idle + 1) } else { (batch, 0) };
            if idle == PATIENCE {
                break;
            }
        }
    }

    /// Adds so many links, drops as many, and gives the λ₂.
    fn swap(&mut self, batch: usize) -> Option<f64> {
        self.toggle(batch, true);
        self.weigh()?;
        self.modes.step()?;
        self.toggle(batch, false);
        self.value()
    }

    /// Takes the change back in stages, its least welcome links first. Read backwards, that is the order in which to make
    /// it. Gives that order, and the λ₂ on the way.
    pub(super) fn undo(
        mut self,
        wanted: Wanted,
        goes_on: &dyn Fn() -> bool,
    ) -> (Vec<usize>, Vec<(usize, f64)>) {
        let count = if wanted.adds { wanted.kept } else { self.optional().len() - wanted.kept };
        let (parts, mut edges, mut stages) = (wanted.stages.min(count), Vec::new(), Vec::new());
        for left in (1..parts).rev().map(|part| count * part / parts).take_while(|_| goes_on()) {
            edges.extend(self.toggle(count - left - edges.len(), !wanted.adds));
            stages.extend(self.value().map(|value| (left, value)));
        }
        edges.extend(self.toggle(count - edges.len(), !wanted.adds));
        edges.reverse();
        stages.reverse();
        (edges, stages)
    }

    /// Adds the absent links that gain most, or drops the present ones that lose least, and gives them.
    fn toggle(&mut self, count: usize, adds: bool) -> Vec<usize> {
        let merits = self.merits();
        let ranked = by_falling(self.optional().filter(|&edge| (self.shares[edge] == 0.0) == adds), &merits);
        let edges = self.spread(ranked, count);
        edges.iter().for_each(|&edge| self.shares[edge] = f64::from(adds));
        edges
    }

    /// How λ₂ would change if an edge alone were added, or dropped.
    fn merits(&mut self) -> Vec<f64> {
        let (resistances, emphasis) = (self.resistances(), self.emphasis(POWER));
        let over_values: Vec<_> =
            emphasis.iter().zip(&self.modes.values).map(|(part, value)| part / value).collect();
        let (energies, slow) = (self.energies(&emphasis), self.energies(&over_values));
        let merit = |(edge, resistance): (usize, f64)| match self.shares[edge] == 0.0 {
            true => energies[edge] / (1.0 + (resistance - slow[edge]).max(0.0)),
            // The loss of a bridge is all of λ₂, even where the modes do not stretch it.
            false if resistance < f64::EPSILON.sqrt() => f64::NEG_INFINITY,
            false => -energies[edge] / (resistance + slow[edge]),
        };
        resistances.into_iter().enumerate().map(merit).collect()
    }

    /// Estimates w·R for each absent edge, and 1 − w·R for each present one. Noise on the present edges splits into a
    /// gradient and a circulation, and those are the mean squares of its two parts.
    fn resistances(&mut self) -> Vec<f64> {
        self.stream += 1;
        let (mut currents, mut potentials) =
            (Rows::<Quad>::zeros(self.shares.len(), PROBES), Rows::zeros(self.pencil.size(), PROBES));
        noise::add(&mut currents, self.stream, |edge| self.shares[edge]);
        for (edge, current) in currents.packs.chunks_exact(PROBES).enumerate() {
            for (row, sign) in self.ends(edge).into_iter().zip([1.0, -1.0]) {
                add_scaled(
                    pulp::Scalar::new(),
                    &mut potentials.packs[row * PROBES..][..PROBES],
                    sign * self.weights[edge].sqrt(),
                    current,
                );
            }
        }
        self.modes.solve(&mut potentials);
        let mean_square = |(edge, current): (usize, &[Quad])| {
            let ([a, b], root) =
                (self.ends(edge).map(|row| &potentials.packs[row * PROBES..]), self.weights[edge].sqrt());
            let parts = (0..PROBES).map(|quad| current[quad] - (a[quad] - b[quad]) * root);
            parts.map(|part| (part * part).sum()).sum::<f64>() / currents.rank() as f64
        };
        currents.packs.chunks_exact(PROBES).enumerate().map(mean_square).collect()
    }

    /// So many of the ranked edges. Those near an earlier one are taken only if too few others are in the better half.
    fn spread(&self, ranked: Vec<usize>, count: usize) -> Vec<usize> {
        let room = (CLEARANCE * self.pencil.size() as f64 / count as f64) as usize;
        let (mut is_near, mut taken, mut passed) = (vec![false; self.pencil.size()], Vec::new(), Vec::new());
        for &edge in ranked.iter().take(count.max(ranked.len() / 2)) {
            if taken.len() == count {
                break;
            } else if self.ends(edge).iter().any(|&row| is_near[row]) {
                passed.push(edge);
            } else {
                taken.push(edge);
                self.mark(edge, room, &mut is_near);
            }
        }
        taken.into_iter().chain(passed).take(count).collect()
    }

    /// Marks about so many of the unmarked rows that are nearest to an edge, along the present links.
    fn mark(&self, edge: usize, room: usize, is_near: &mut [bool]) {
        let (mut queue, mut marked) = (VecDeque::from(self.ends(edge)), 0);
        while let Some(row) = queue.pop_front().filter(|_| marked < room) {
            if !std::mem::replace(&mut is_near[row], true) {
                marked += 1;
                let present = self
                    .pencil
                    .incidences_of(row)
                    .iter()
                    .filter(|link| self.shares[link.variable as usize] > 0.0);
                queue.extend(present.map(|link| link.other as usize));
            }
        }
    }
}
