//! The parts of a round of the method of multipliers: shake, set the penalties, descend, update the weights.

use faer::{Mat, MatRef};

use super::descent::Descent;
use super::pack::Quad;
use super::prices::Prices;
use super::setup::Setup;
use super::side::{self, Sides, Stored};
use crate::dual::{Dual, Moments};
use crate::ldl::Symbolic;
use crate::pencil::Pencil;
use crate::program::{Shift, Side};
use crate::region::Penalty;
use crate::{Program, dense};

/// The share of the average that each round's weights replace.
const FRESH: f64 = 0.2;
/// A round moves a weight by at most this share of its size, and keeps at least this share of the gap.
const LONGEST_MOVE: f64 = 0.5;
const KEPT_GAP: f64 = 0.25;
/// The fast vectors start with the energy of the slow ones over this. The prices get the noise's energy over that.
const FAST_DAMPING: f64 = 4.0;
const PRICE_DAMPING: f64 = 6.0;
/// While vectors are polished, this share of the mean length is added to each.
const POLISHING_FLOOR: f64 = 0.1;
/// The preconditioner takes a weight to be at least this share of its size.
const LEAST_STIFFNESS: f64 = 0.3;
/// A weight's size is that of its base weight, and at least this share of its link's.
const LEAST_SIZE: f64 = 0.1;

/// How hard a round holds the stretches to zero.
#[derive(Clone, Copy)]
pub(super) enum Stiffness {
    /// While the weights are sought, σ is a weight's size over its squared length, so that a stretch of a tenth
    /// moves it by a tenth. Under the length lies a `floor`, as a share of the mean energy of an edge.
    Seeking { floor: f64 },
    /// While they are frozen, it is about `rho` times that.
    Polishing { rho: f64 },
}

pub(super) struct Iterate<'a> {
    program: &'a Program,
    pencil: &'a Pencil,
    descent: Descent<'a>,
    /// The program's base weights, and the size that suits each variable.
    base: Vec<f64>,
    sizes: Vec<f64>,
    /// The number of edges that each free variable stands for.
    counts: Vec<f64>,
    /// The running mean of the weights over the last few rounds.
    average: Vec<f64>,
    stream: u64,
    widened: usize,
}

/// The vectors and the prices at one moment.
pub(super) struct Snapshot {
    sides: [Stored; 2],
    y: Vec<f64>,
    prices: Vec<f64>,
    gap: f64,
}

impl<'a> Iterate<'a> {
    /// At the start u is smoothed noise, and v and y are noise with about the lengths of u.
    pub(super) fn start(
        program: &'a Program,
        pencil: &'a Pencil,
        symbolic: Option<&'a Symbolic>,
        setup: Setup,
    ) -> Self {
        let (base, links) = (pencil.gather(&program.base), pencil.gather(&program.region.links));
        let size = |(variable, weight): (usize, &f64)| {
            weight.abs().max(links.get(variable).map_or(0.0, |link| LEAST_SIZE * link.size))
        };
        let sizes: Vec<_> = base.iter().enumerate().map(size).collect();
        let zeros = |side: Side, symbolic| {
            side::zeros(pencil, side, symbolic, 4 * setup.widths[side as usize], setup.single[side as usize])
        };
        let (mut slow, mut fast) = (zeros(Side::Slow, symbolic), zeros(Side::Fast, None));
        slow.shake(1, &|row| pencil.masses[row].sqrt().recip());
        slow.smooth(&sizes);

        let lengths = slow.lengths();
        let gap = lengths.iter().zip(&sizes).map(|(length, size)| length * size).sum::<f64>().min(1.0);
        let count =
            |variable| pencil.terms_of(variable).iter().map(|term| f64::from(term.count)).sum::<f64>();
        let energy = |variable: usize| sizes[variable] * lengths[variable] / count(variable).max(1.0);
        let energies: Vec<_> = (0..sizes.len()).map(energy).collect();
        let (at_rows, rank) = (pencil.diagonal(&energies, 0.0).collect::<Vec<_>>(), fast.rank() as f64);
        // Without a fast side v is zero, and no step moves it from there.
        if program.fast.is_some() {
            fast.shake(2, &|row| (at_rows[row] / pencil.masses[row] / (FAST_DAMPING * rank)).sqrt());
        }

        let weights = program.start.as_ref().map_or_else(|| base.clone(), |start| pencil.gather(start));
        let sides = Sides { slow, fast, threaded: setup.threaded };
        let descent = Descent::new(
            sides,
            Prices::new(program, pencil, &energies),
            &weights,
            pencil.gather(&program.region.ends),
            program.fast.unwrap_or(Shift::SLEM),
            gap,
        );
        let counts = links.iter().map(|link| link.edges).collect();
        Self { program, pencil, descent, average: weights, base, sizes, counts, stream: 0, widened: 0 }
    }

    /// The sphere's multiplier, which tends to the optimal gap.
    pub(super) fn gap(&self) -> f64 {
        self.descent.gap
    }

    pub(super) fn base(&self) -> &[f64] {
        &self.base
    }

    pub(super) fn average(&self) -> &[f64] {
        &self.average
    }

    pub(super) fn widths(&self) -> [usize; 2] {
        Side::BOTH.map(|side| self.descent.sides.of(side).rank() / 4)
    }

    /// The round in which columns were last added.
    pub(super) fn widened(&self) -> usize {
        self.widened
    }

    /// The energy along a side's weakest principal axis, over the mean for an axis.
    pub(super) fn least_share(&self, side: Side) -> f64 {
        let energies = self.descent.sides.of(side).energies();
        energies[0] * energies.len() as f64 / energies.iter().sum::<f64>()
    }

    /// New columns start at zero, and the next shake seeds them.
    pub(super) fn widen(&mut self, widths: [usize; 2], round: usize) {
        self.descent
            .sides
            .each(|side, vectors| vectors.replace(&vectors.stored(), 4 * widths[side as usize]));
        self.widened = round;
    }

    /// The size of each weight, with a floor.
    fn scales(&self) -> Vec<f64> {
        self.descent.weights.iter().zip(&self.sizes).map(|(weight, size)| weight.abs().max(*size)).collect()
    }

    /// Adds noise with this share of the vectors' lengths, so that a mode which the weights have made unstable
    /// shows itself early.
    pub(super) fn shake(&mut self, share: f64) {
        let (pencil, gap) = (self.pencil, self.gap());
        let quiet =
            |row: usize| (pencil.masses[row] * pencil.incidences_of(row).len().max(1) as f64).sqrt().recip();
        let stiffness: f64 =
            pencil.diagonal(&self.scales(), 0.0).enumerate().map(|(row, own)| own * quiet(row).powi(2)).sum();
        let fast = self.program.fast.map_or(0.0, |fast| gap / (fast.ceiling(0.0) * pencil.size() as f64));
        let variances = [gap / stiffness, fast];
        self.stream += 3;
        self.descent.sides.each(|side, vectors| {
            let size = share * (variances[side as usize] / vectors.rank() as f64).sqrt();
            vectors.shake(self.stream + side as u64, &|row| size * quiet(row));
        });
        self.descent.prices.shake(self.stream + 2, share * share * gap / PRICE_DAMPING);
    }

    /// Measures the stretches afresh, and sets the penalties and the preconditioners for a run of steps.
    pub(super) fn begin(&mut self, stiffness: Stiffness) {
        let ([stretches, lengths], scales) = (self.descent.measure(), self.scales());
        let mean = |total: f64| total / self.counts.iter().sum::<f64>();
        let free = || lengths.iter().zip(&scales).zip(&self.counts);
        let mean_energy = mean(free().map(|((length, scale), _)| length * scale).sum());
        let mean_length = mean(lengths[..self.program.free].iter().sum());
        for (sigma, ((length, scale), count)) in self.descent.sigmas.iter_mut().zip(free()) {
            *sigma = match stiffness {
                Stiffness::Seeking { floor } => scale / (length + floor * count * mean_energy / scale),
                Stiffness::Polishing { rho } => {
                    rho * scale.sqrt() / (length + POLISHING_FLOOR * count * mean_length)
                }
            };
        }
        let ceiling = self.program.fast.unwrap_or(Shift::SLEM).ceiling(0.0);
        let Descent { sides, prices, weights, sigmas, gap, .. } = &mut self.descent;
        let (mut curvature, mut stiff) = (lengths, scales);
        for (((curvature, stiff), weight), sigma) in
            curvature.iter_mut().zip(&mut stiff).zip(&*weights).zip(&*sigmas)
        {
            *curvature *= sigma;
            // A weight near 0 swings with the edge's stretch, so its value now would understate the stiffness.
            *stiff = weight.max(LEAST_STIFFNESS * *stiff).max((2.0 * *curvature).min(*stiff)) + *curvature;
        }
        sides.each(|side, vectors| match side {
            Side::Slow => vectors.precondition(&stiff, *gap),
            Side::Fast => vectors.precondition(&curvature, ceiling / 2.0),
        });
        prices.precondition(&curvature, sigmas);
        self.descent.restart(stretches);
    }

    pub(super) fn step(&mut self) {
        self.descent.step();
    }

    /// Moves each weight w towards w + σ·r. The updates are numbered from 1.
    pub(super) fn update_weights(&mut self, update: usize) {
        // The first few means weigh each update by its number, and so leave the start out.
        let fresh = FRESH.max(2.0 / (update + 1) as f64);
        let Descent { weights, pulled, ends, .. } = &mut self.descent;
        let ends = ends.iter().copied().chain(std::iter::repeat([f64::NEG_INFINITY, f64::INFINITY]));
        let free = weights[..self.program.free].iter_mut().zip(&*pulled).zip(&self.sizes);
        for ((((weight, pulled), size), average), [low, high]) in free.zip(&mut self.average).zip(ends) {
            let most = LONGEST_MOVE * weight.abs().max(*size);
            *weight = (*weight + (pulled - *weight).clamp(-most, most)).min(high).max(low);
            *average += fresh * (*weight - *average);
        }
    }

    pub(super) fn update_gap(&mut self) {
        self.descent.gap = self.descent.level().clamp(KEPT_GAP * self.gap(), 2.0);
    }

    /// The lower bound of the vectors as they are.
    pub(super) fn lower_bound(&mut self) -> f64 {
        let [(u, slow), (v, fast)] = self.descent.sides.each(|_, vectors| {
            vectors.centre();
            (vectors.norm(), vectors.lengths())
        });
        let stretch: Vec<_> = slow.iter().zip(&fast).map(|(slow, fast)| slow - fast).collect();
        let mut moments = Moments { stretch: self.pencil.scatter(&stretch), trace: u, signed_trace: u };
        self.program.fast.into_iter().for_each(|fast| moments.add_trace(fast, v));
        moments.bound(self.program, &self.descent.prices.multipliers(), Penalty::Rows)
    }

    pub(super) fn snapshot(&self) -> Snapshot {
        let (sides, prices) =
            (Side::BOTH.map(|side| self.descent.sides.of(side).stored()), &self.descent.prices);
        Snapshot { sides, y: prices.y.clone(), prices: prices.multipliers(), gap: self.gap() }
    }

    pub(super) fn restore(&mut self, Snapshot { sides, y, gap, .. }: Snapshot) {
        self.descent.sides.each(|side, vectors| vectors.replace(&sides[side as usize], 0));
        (self.descent.prices.y, self.descent.gap) = (y, gap);
    }
}

impl Snapshot {
    /// Puts each side on its principal axes.
    pub(super) fn into_dual(self, program: &Program, pencil: &Pencil) -> Dual {
        let sides = self.sides.map(|stored| {
            let rows = stored.converted::<Quad>(0);
            let axes = rows.principal_axes(&pencil.masses).vectors;
            dense::product(rows.to_matrix().as_ref(), axes.reverse_cols())
        });
        Dual { factors: into_cones(program, pencil, sides.each_ref().map(Mat::as_ref)), prices: self.prices }
    }
}

/// Cuts the vectors of each side, which have the pencil's rows, into a factor for each cone.
pub(super) fn into_cones(program: &Program, pencil: &Pencil, sides: [MatRef<f64>; 2]) -> Vec<Mat<f64>> {
    let mut first = 0;
    let factors = program.cones.iter().map(|cone| {
        let (side, places) = (sides[cone.side as usize], &pencil.places[first..]);
        first += if cone.side == Side::Fast || program.fast.is_none() { cone.size } else { 0 };
        Mat::from_fn(cone.size, side.ncols(), |row, col| {
            side[(places[row] as usize, col)] * cone.masses[row].sqrt()
        })
    });
    factors.collect()
}
