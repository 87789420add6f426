//! Solves for the dual of exact weights.
//!
//! Each side's matrix is KZKᵀ, with K a basis of its kernel. Only the limits that are met have a price. That no orbit
//! has any stretch is then a set of linear equations. Where they leave more than a scale free, a solve shows the range of
//! each Z, and the free unknowns take simple values near its own.

use fdc_algebra::exact::{Element, Field};
use fdc_digits::{Answer, Interval, Rational, magnitude};
use fdc_problem::{Block, Dual, Reduced};
use num_traits::{Signed, Zero};

use crate::linear::{Vector, combination, null_space, shortest};
use crate::reader::{Approximate, Reader};
use crate::search::Search;
use crate::{Missed, Result, missed};

const NONE: Missed = missed("the weights have no dual");
/// The free unknowns are rounded to within 2 to minus each of these, in turn. The first makes most of them zero.
const ROUNDINGS: [i32; 7] = [0, 2, 5, 10, 20, 40, 80];

/// An unknown of the equations.
#[derive(Clone, Copy)]
enum Unknown {
    /// An entry of one side's Z, at or below the diagonal.
    Entry { side: usize, at: [usize; 2] },
    /// The price of a full node, by its place among the limited loads.
    Load(usize),
    /// The price of an orbit that is at its floor.
    Floor(usize),
}

/// A dual's matrices and its prices.
pub(crate) type Solution<'f> = (Vec<Dual<Element<'f>>>, Vec<Element<'f>>);

/// The equations, for exact weights.
pub(crate) struct Equations<'f> {
    field: &'f Field,
    reduced: Reduced<Element<'f>>,
    kernels: Vec<Vec<Vector<'f>>>,
    /// The limits that may have a price.
    limits: Vec<Unknown>,
}

impl<'f> Equations<'f> {
    pub(crate) fn new(search: &Search, weights: &[Element<'f>], s: &Element<'f>) -> Result<Self> {
        let field = s.field();
        let reduced = search.instance.reduced.try_map(|value| field.number(value))?;
        let kernels =
            reduced.sides().map(|(block, sign)| kernel(block, sign, weights, s)).collect::<Result<_>>()?;
        let rooms = reduced.loads.iter().filter_map(|load| {
            Some(
                load.edges
                    .iter()
                    .fold(load.limit.clone()?, |room, (orbit, count)| room - count * &weights[*orbit]),
            )
        });
        let full = rooms.enumerate().filter(|(_, room)| room.is_zero()).map(|(load, _)| Unknown::Load(load));
        let is_lowest = |&orbit: &usize| {
            reduced.floors[orbit].as_ref().is_some_and(|floor| (floor - &weights[orbit]).is_zero())
        };
        let limits = full.chain((0..weights.len()).filter(is_lowest).map(Unknown::Floor)).collect();
        Ok(Self { field, reduced, kernels, limits })
    }

    /// The duals that are worth a try, the simplest first.
    pub(crate) fn solutions(mut self, search: &Search, reader: &mut Reader) -> Result<Vec<Solution<'f>>> {
        let (x, n) = (reader.x(search.effort.solved).value, reader.sample.n);
        let near = |value: &Element| value.quotient().at(&x, n).unwrap_or_default();
        match &self.null_space(shortest)?[..] {
            [] => return Err(NONE),
            [only] => {
                return Ok([1, -1]
                    .map(|sign| {
                        self.solution(combination(std::slice::from_ref(only), &[self.field.whole(sign)]))
                    })
                    .into());
            }
            _ => {}
        }
        let answer = search.answer()?;
        let prices = search.numerics.model.prices(answer);
        self.shrink(answer, &prices, reader)?;
        let estimates = self.estimates(answer, &prices);
        // The largest terms are solved for, so that rounding the others moves them by a small share.
        let basis =
            self.null_space(|place, entry| magnitude(&near(entry)) + magnitude(&estimates[place].1))?;
        let free: Vec<_> = basis.iter().map(|vector| &estimates[vector.place]).collect();
        let (unit, _) = free.iter().filter(|(value, size)| value == size).max().ok_or(NONE)?;
        let rounded = |bits: i32| {
            let simple = |(value, size): &&(Rational, Rational)| {
                let radius = if value == unit {
                    Rational::zero()
                } else {
                    size / unit * Rational::from_integer(2.into()).pow(-bits)
                };
                reader.sample.simple(&Interval::around(&(value / unit), &radius))
            };
            free.iter().map(simple).collect::<Option<Vec<_>>>()
        };
        let mut choices: Vec<_> = ROUNDINGS.into_iter().filter_map(rounded).collect();
        choices.dedup();
        let solution = |factors: &Vec<_>| {
            let factors =
                factors.iter().map(|factor| Ok(self.field.number(factor)?)).collect::<Result<Vec<_>>>()?;
            Ok(self.solution(combination(&basis, &factors)))
        };
        choices.iter().map(solution).collect()
    }

    fn unknowns(&self) -> impl Iterator<Item = Unknown> {
        let entries = self.kernels.iter().enumerate().flat_map(|(side, kernel)| {
            (0..kernel.len()).flat_map(move |a| (0..=a).map(move |b| Unknown::Entry { side, at: [a, b] }))
        });
        entries.chain(self.limits.iter().copied())
    }

    /// What one unknown adds to the stretch of each orbit.
    fn column(&self, unknown: Unknown) -> Vec<Element<'f>> {
        let (whole, mut column) =
            (|value: i64| self.field.whole(value), vec![self.field.whole(0); self.reduced.sizes.len()]);
        match unknown {
            Unknown::Entry { side, at } => {
                let sign = whole(i64::from(fdc_problem::SIDES[side % 2]) * (1 + i64::from(at[0] != at[1])));
                for term in &self.reduced.blocks[side / 2].terms {
                    let vectors = at.map(|k| &self.kernels[side][k].entries);
                    let [a, b] =
                        vectors.map(|of| &of[term.cells[0]] + whole(term.sign.into()) * &of[term.cells[1]]);
                    column[term.orbit] = a * b * &term.factor * &sign + &column[term.orbit];
                }
            }
            Unknown::Load(load) => {
                let limited = self.reduced.loads.iter().filter(|load| load.limit.is_some()).nth(load);
                limited
                    .iter()
                    .flat_map(|load| &load.edges)
                    .for_each(|(orbit, count)| column[*orbit] = -count.clone());
            }
            Unknown::Floor(orbit) => column[orbit] = whole(1),
        }
        column
    }

    fn null_space(&self, rank: impl Fn(usize, &Element) -> i64) -> Result<Vec<Vector<'f>>> {
        let columns: Vec<_> = self.unknowns().map(|unknown| self.column(unknown)).collect();
        let row = |orbit: usize| columns.iter().map(|column| column[orbit].clone()).collect();
        null_space(self.field, &Vec::from_iter((0..self.reduced.sizes.len()).map(row)), columns.len(), rank)
    }

    /// Leaves only the range of the solve's dual in each kernel, and only the limits that have a price there.
    fn shrink(&mut self, answer: &Answer, prices: &[Rational], reader: &mut Reader) -> Result<()> {
        for (side, kernel) in self.kernels.iter_mut().enumerate() {
            let range = answer.dual_range(side);
            if range.len() >= kernel.len() {
                continue;
            }
            let mut vector = |direction: &fdc_digits::Direction| {
                let factors = kernel.iter().map(|vector| {
                    // It has half the digits of the gap, or at a degenerate optimum a quarter.
                    let known = |error| Approximate::within(direction.entries[vector.place].clone(), &error);
                    let read = [2, 1]
                        .into_iter()
                        .find_map(|power| reader.read(&known(answer.noise().pow(power)), self.field));
                    Ok(self
                        .field
                        .number(&read.ok_or(missed("the dual's range did not show in its digits"))?)?)
                });
                Ok(Vector {
                    place: direction.pivot,
                    entries: combination(kernel, &factors.collect::<Result<Vec<_>>>()?),
                })
            };
            *kernel = range.iter().map(&mut vector).collect::<Result<_>>()?;
        }
        self.limits.retain(|&limit| estimate(answer, prices, limit) > answer.noise());
        Ok(())
    }

    /// The solve's value of each unknown, and the size by which its rounding is measured.
    fn estimates(&self, answer: &Answer, prices: &[Rational]) -> Vec<(Rational, Rational)> {
        let of = |unknown: Unknown| match unknown {
            Unknown::Entry { side, at } => {
                let [a, b] = at.map(|k| self.kernels[side][k].place);
                (answer.dual(side, [a, b]), answer.dual(side, [a, a]).min(answer.dual(side, [b, b])))
            }
            _ => (estimate(answer, prices, unknown), estimate(answer, prices, unknown)),
        };
        self.unknowns().map(of).collect()
    }

    fn solution(&self, values: Vec<Element<'f>>) -> Solution<'f> {
        let limited = self.reduced.loads.iter().filter(|load| load.limit.is_some());
        let mut prices: Vec<_> = limited.map(|_| self.field.whole(0)).collect();
        let empty = |kernel: &Vec<Vector<'f>>| Dual {
            vectors: kernel.iter().map(|vector| vector.entries.clone()).collect(),
            matrix: vec![Vec::new(); kernel.len()],
        };
        let mut duals: Vec<_> = self.kernels.iter().map(empty).collect();
        for (unknown, value) in self.unknowns().zip(values) {
            match unknown {
                Unknown::Entry { side, at: [row, _] } => duals[side].matrix[row].push(value),
                Unknown::Load(load) => prices[load] = value,
                Unknown::Floor(_) => {}
            }
        }
        // A side that the dual leaves out needs no vectors.
        let is_zero = |dual: &&mut Dual<Element>| dual.matrix.iter().flatten().all(Element::is_zero);
        duals.iter_mut().filter(is_zero).for_each(|dual| (dual.vectors, dual.matrix) = Default::default());
        (duals, prices)
    }
}

/// The solve's price for a limit, where the loads have these `prices`.
fn estimate(answer: &Answer, prices: &[Rational], limit: Unknown) -> Rational {
    match limit {
        Unknown::Load(load) => prices[load].clone(),
        Unknown::Floor(orbit) => answer.floor_price(orbit),
        Unknown::Entry { .. } => Rational::zero(),
    }
    .abs()
}

/// The kernel of a side. Without the dense term mmᵀ/Σm it is the same, but for the constant vector, which no dual needs.
fn kernel<'f>(
    block: &Block<Element<'f>>,
    sign: i8,
    weights: &[Element<'f>],
    s: &Element<'f>,
) -> Result<Vec<Vector<'f>>> {
    let (field, size) = (s.field(), block.masses.len());
    let mut rows = vec![vec![field.whole(0); size]; size];
    (0..size).for_each(|i| rows[i][i] = (s * field.whole(sign.into()) - field.whole(1)) * &block.masses[i]);
    for term in &block.terms {
        for (i, j, sign) in term.entries() {
            rows[i][j] = &term.factor * &weights[term.orbit] * field.whole(sign.into()) + &rows[i][j];
        }
    }
    null_space(field, &rows, size, shortest)
}
