//! A program's blocks as one sparse pencil (L(w), M), laid out for work that is linear in its size.
//!
//! Dividing each row by the root of its mass makes every term count·(xᵢ ± xⱼ)², and the kernel constant. The rows
//! are in an order of elimination, which also keeps neighbours close in memory, and the variables follow them.

use std::collections::VecDeque;
use std::ops::Range;

use crate::Program;
use crate::kernels::dot;
use crate::lanczos::{self, Effort, Eigenproblem};
use crate::ldl::{Ordering, Symbolic, Workload};
use crate::program::Cone;

/// count·(x[rows[0]] + sign·x[rows[1]])². A term on one row has it twice, and the sign 0.
#[derive(Clone, Copy)]
pub(crate) struct Square {
    pub(crate) rows: [u32; 2],
    pub(crate) count: f32,
    pub(crate) sign: f32,
}

/// A term as one of its rows sees it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Incidence {
    pub(crate) other: u32,
    pub(crate) variable: u32,
    pub(crate) own: f32,
    pub(crate) cross: f32,
}

pub(crate) struct Pencil {
    pub(crate) masses: Vec<f64>,
    /// The rows of each block that holds the constant vector.
    pub(crate) quotients: Vec<Range<usize>>,
    /// Each row of the blocks, one block after another, has this place in the pencil.
    pub(crate) places: Vec<u32>,
    /// Each variable of the pencil is this one of the program. The pinned ones stay last.
    pub(crate) variables: Vec<u32>,
    /// The terms are sorted by variable, and `term_starts` says where each variable's begin.
    pub(crate) terms: Vec<Square>,
    pub(crate) term_starts: Vec<u32>,
    /// The incidences are sorted by row, and `incidence_starts` says where each row's begin.
    pub(crate) incidences: Vec<Incidence>,
    pub(crate) incidence_starts: Vec<u32>,
    /// The entries of a Cholesky factor, and the flops that it takes.
    pub(crate) fill: f64,
    pub(crate) flops: f64,
    /// A guess at the optimal spectral gap, good to a factor of a few unless it is tiny.
    pub(crate) gap: f64,
}

/// Where each key's run starts, among these keys once they are sorted.
fn starts(count: usize, keys: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut starts = vec![0; count + 1];
    keys.for_each(|key| starts[key as usize + 1] += 1);
    (0..count).for_each(|key| starts[key + 1] += starts[key]);
    starts
}

/// A block's terms, with their variables, if its first row is `first`.
fn terms(cone: &Cone, first: usize) -> impl Iterator<Item = (u32, Square)> {
    cone.terms.iter().map(move |term| {
        let count = (term.value[0].powi(2) * cone.masses[term.index[0]]) as f32;
        let sign = if term.value[1] == 0.0 { 0.0 } else { (term.value[0] * term.value[1]).signum() as f32 };
        (term.variable as u32, Square { rows: term.index.map(|row| (first + row) as u32), count, sign })
    })
}

impl Pencil {
    pub(crate) fn new(program: &Program) -> Option<Self> {
        let (mut masses, mut all, mut quotients, mut owners) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (block, cone) in (0u32..).zip(program.blocks()?) {
            all.extend(terms(cone, masses.len()));
            quotients.extend(cone.kernel.is_some().then(|| masses.len()..masses.len() + cone.size));
            masses.extend(cone.masses.iter());
            owners.resize(masses.len(), block);
        }
        let pairs: Vec<_> = all.iter().map(|(_, term)| term.rows).collect();
        let Ordering { rows: mut order, fill, flops } = Ordering::new(masses.len(), &pairs)?;
        order.sort_by_key(|&row| owners[row as usize]);
        let places = inverse(&order);
        all.iter_mut().for_each(|(_, term)| term.rows = term.rows.map(|row| places[row as usize]));

        let mut first_rows = vec![u32::MAX; program.base.len()];
        all.iter()
            .rev()
            .for_each(|(variable, term)| first_rows[*variable as usize] = term.rows[0].min(term.rows[1]));
        let mut variables: Vec<_> = (0..program.base.len() as u32).collect();
        variables[..program.free].sort_by_key(|&variable| first_rows[variable as usize]);
        let renamed = inverse(&variables);
        all.iter_mut().for_each(|(variable, _)| *variable = renamed[*variable as usize]);
        all.sort_by_key(|(variable, _)| *variable);

        let (incidences, incidence_starts) = incidences(masses.len(), &all);
        let pencil = Self {
            gap: 1.0,
            masses: order.iter().map(|&row| masses[row as usize]).collect(),
            term_starts: starts(variables.len(), all.iter().map(|(variable, _)| *variable)),
            terms: all.into_iter().map(|(_, term)| term).collect(),
            quotients,
            places,
            variables,
            incidences,
            incidence_starts,
            fill,
            flops,
        };
        Some(Self { gap: pencil.guess_gap(program), ..pencil })
    }

    pub(crate) fn size(&self) -> usize {
        self.masses.len()
    }

    #[inline(always)]
    pub(crate) fn incidences_of(&self, row: usize) -> &[Incidence] {
        &self.incidences[self.incidence_starts[row] as usize..self.incidence_starts[row + 1] as usize]
    }

    #[inline(always)]
    pub(crate) fn terms_of(&self, variable: usize) -> &[Square] {
        &self.terms[self.term_starts[variable] as usize..self.term_starts[variable + 1] as usize]
    }

    /// Values by the program's variables, in this order.
    pub(crate) fn gather<T: Copy>(&self, values: &[T]) -> Vec<T> {
        self.variables[..values.len()].iter().map(|&variable| values[variable as usize]).collect()
    }

    /// Values in this order, by the program's variables.
    pub(crate) fn scatter(&self, values: &[f64]) -> Vec<f64> {
        let mut scattered = vec![0.0; values.len()];
        self.variables
            .iter()
            .zip(values)
            .for_each(|(&variable, &value)| scattered[variable as usize] = value);
        scattered
    }

    /// The diagonal of L(weights) + shift·M.
    pub(crate) fn diagonal(&self, weights: &[f64], shift: f64) -> impl Iterator<Item = f64> {
        let own = |incidence: &Incidence| f64::from(incidence.own) * weights[incidence.variable as usize];
        (0..self.size())
            .map(move |row| self.incidences_of(row).iter().map(own).sum::<f64>() + shift * self.masses[row])
    }

    /// What each term puts off the diagonal of L(weights).
    pub(crate) fn off_diagonal(&self, weights: &[f64]) -> impl Iterator<Item = f64> {
        weights.iter().enumerate().flat_map(|(variable, weight)| {
            self.terms_of(variable).iter().map(move |term| weight * f64::from(term.count * term.sign))
        })
    }

    /// Takes the constant vector out of each quotient.
    pub(crate) fn centre(&self, vector: &mut [f64]) {
        for rows in &self.quotients {
            let (masses, vector) = (&self.masses[rows.clone()], &mut vector[rows.clone()]);
            let mean = dot(masses, vector) / masses.iter().sum::<f64>();
            vector.iter_mut().for_each(|entry| *entry -= mean);
        }
    }

    /// Takes M times the constant vector out of each quotient, so that it sums to 0.
    pub(crate) fn balance(&self, vector: &mut [f64]) {
        for rows in &self.quotients {
            let (masses, vector) = (&self.masses[rows.clone()], &mut vector[rows.clone()]);
            let mean = vector.iter().sum::<f64>() / masses.iter().sum::<f64>();
            vector.iter_mut().zip(masses).for_each(|(entry, mass)| *entry -= mean * mass);
        }
    }

    /// M times centred noise: a start for Lanczos.
    pub(crate) fn noise(&self) -> Vec<f64> {
        let mut noise = lanczos::noise(self.size());
        noise.iter_mut().zip(&self.masses).for_each(|(entry, mass)| *entry *= mass.sqrt());
        self.balance(&mut noise);
        noise
    }

    /// The least eigenvalue off the constant vectors, by Lanczos alone, to about `resolution`.
    pub(crate) fn least_eigenvalue(&self, weights: &[f64], guess: f64, resolution: f64) -> f64 {
        // The value rests on a cluster for about this long before a mode that far under it shows.
        let least_steps = (3.5 / resolution.sqrt()).clamp(60.0, 2000.0) as usize;
        let effort = Effort { least_steps, most_steps: 2000, settled: 0.02 * resolution };
        guess
            + 1.0
            + lanczos::extremes(&Plain { pencil: self, weights, shift: guess + 1.0 }, self.noise(), effort).0
    }

    /// The pattern of the factors of L(w) + shift·M.
    pub(crate) fn symbolic(&self) -> Option<Symbolic> {
        Symbolic::in_order(
            self.size(),
            &self.terms.iter().map(|term| term.rows).collect::<Vec<_>>(),
            Workload::Factorisations,
        )
    }

    /// Estimates the checker's time: a few factorisations of each side, side by side, with their solves.
    pub(crate) fn proof_seconds(&self) -> f64 {
        let repeated = self.flops.min(2e9);
        2.2e-6 * (self.size() + self.terms.len()) as f64
            + 1e-7 * self.fill
            + 1.5e-10 * repeated
            + 5e-11 * self.flops
    }

    /// Overestimates the gap of the scaled base weights by a few steps of Lanczos. These start from the distances
    /// from a far row, which are close to the slow mode of a long graph.
    fn guess_gap(&self, program: &Program) -> f64 {
        let weights = &self.gather(&program.base);
        let noise = self.noise();
        let far = self.distances(0).into_iter().enumerate().max_by_key(|row| row.1).map_or(0, |row| row.0);
        let mut start: Vec<_> = self.distances(far).into_iter().map(f64::from).collect();
        start
            .iter_mut()
            .zip(&noise)
            .zip(&self.masses)
            .for_each(|((entry, noise), mass)| *entry += 0.1 * noise / mass);
        self.centre(&mut start);
        start.iter_mut().zip(&self.masses).for_each(|(entry, mass)| *entry *= mass);
        let effort = Effort { least_steps: 25, most_steps: 25, settled: 1e-9 };
        let (least, greatest) =
            lanczos::extremes(&Plain { pencil: self, weights, shift: 1.0 }, start, effort);
        let scales = if program.fast.is_some() { [0.0, f64::INFINITY] } else { [1.0; 2] };
        let gap = program.best_scale(scales, [1.0 + least, 1.0 + greatest]).map_or(0.0, |(_, gap)| gap);
        if gap > 1e-12 { gap.min(1.0) } else { 1e-12 }
    }

    /// Counts the edges from one row to each other, starting at 1. Rows of other blocks get 0.
    fn distances(&self, from: usize) -> Vec<u32> {
        let (mut distances, mut queue) = (vec![0; self.size()], VecDeque::from([from]));
        distances[from] = 1;
        while let Some(row) = queue.pop_front() {
            for incidence in self.incidences_of(row) {
                if distances[incidence.other as usize] == 0 {
                    distances[incidence.other as usize] = distances[row] + 1;
                    queue.push_back(incidence.other as usize);
                }
            }
        }
        distances
    }
}

/// The pencil (L − shift·M, M). Where centring leaves a trace of a constant vector, it has the eigenvalue 0, so
/// the shift must lie above the least eigenvalue.
struct Plain<'a> {
    pencil: &'a Pencil,
    weights: &'a [f64],
    shift: f64,
}

impl Eigenproblem for Plain<'_> {
    fn change(&self, vector: &[f64]) -> Vec<f64> {
        let Self { pencil, weights, shift } = *self;
        let flow = |own: f64, incidence: &Incidence| {
            let difference = f64::from(incidence.own) * own
                + f64::from(incidence.cross) * vector[incidence.other as usize];
            weights[incidence.variable as usize] * difference
        };
        let entry = |(row, &own): (usize, &f64)| {
            pencil.incidences_of(row).iter().map(|incidence| flow(own, incidence)).sum::<f64>()
                - shift * pencil.masses[row] * own
        };
        vector.iter().enumerate().map(entry).collect()
    }

    fn solve(&self, vector: &mut [f64]) {
        vector.iter_mut().zip(&self.pencil.masses).for_each(|(entry, mass)| *entry /= mass);
        self.pencil.centre(vector);
    }

    fn deflate(&self, residual: &mut [f64]) {
        self.pencil.balance(residual);
    }
}

fn inverse(permutation: &[u32]) -> Vec<u32> {
    let mut inverse = vec![0; permutation.len()];
    (0..).zip(permutation).for_each(|(place, &item)| inverse[item as usize] = place);
    inverse
}

fn incidences(size: usize, terms: &[(u32, Square)]) -> (Vec<Incidence>, Vec<u32>) {
    let ends = || {
        terms.iter().flat_map(|&(variable, Square { rows, count, sign })| {
            let incidence = move |end: usize| {
                (rows[end], Incidence { other: rows[1 - end], variable, own: count, cross: count * sign })
            };
            (0..1 + usize::from(sign != 0.0)).map(incidence)
        })
    };
    let starts = starts(size, ends().map(|(row, _)| row));
    let (mut incidences, mut next) = (vec![Incidence::default(); starts[size] as usize], starts.clone());
    for (row, incidence) in ends() {
        incidences[next[row as usize] as usize] = incidence;
        next[row as usize] += 1;
    }
    (incidences, starts)
}
