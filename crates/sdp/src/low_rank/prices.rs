//! The prices of the loads and of the budget, through a third set of variables y.
//!
//! Each end of a sum's range has one. It adds y² to the price at a high end, and −y² at a low end, so that the price has
//! the sign that the end allows. The price of an equation is 2y.

use super::noise;
use super::sweeps::{Change, Products};
use crate::Program;
use crate::pencil::Pencil;
use crate::region::{Link, Region};

/// Beside a fast side, the prices start with the energy of the edges over this.
const DAMPING: f64 = 8.0;

/// One end of a sum's range.
struct End {
    sum: usize,
    /// It is 1 or −1, or 0 for an equation.
    sign: f64,
    /// The end and the sum's size, over all the nodes of an orbit.
    limit: f64,
    size: f64,
}

impl End {
    fn price(&self, y: f64) -> f64 {
        if self.sign == 0.0 { 2.0 * y } else { self.sign * y * y }
    }

    /// Half of the price's derivative.
    fn slope(&self, y: f64) -> f64 {
        if self.sign == 0.0 { 1.0 } else { self.sign * y }
    }
}

pub(super) struct Prices<'a> {
    region: &'a Region,
    /// The links if loads have prices, and the cost of all of each one's edges if there is a budget, in the pencil's order.
    links: Vec<Link>,
    costs: Vec<f64>,
    ends: Vec<End>,
    pub(super) y: Vec<f64>,
    descent: Vec<f64>,
    direction: Vec<f64>,
    /// The preconditioner.
    diagonal: Vec<f64>,
    /// How the price of each sum changes along the line.
    changes: Vec<Change>,
}

/// A sum that has no free weight needs no price.
fn ends(region: &Region) -> Vec<End> {
    let mut is_used = vec![false; region.sums.len()];
    region.terms().for_each(|(_, sum, _)| is_used[sum] = true);
    let of_sum = |(place, sum): (usize, &crate::region::Sum)| {
        let ends = if !is_used[place] {
            Vec::new()
        } else if sum.is_equation() {
            vec![(0.0, sum.most)]
        } else {
            vec![(1.0, sum.most), (-1.0, sum.least)]
        };
        let end = |(sign, end): (f64, f64)| End {
            sum: place,
            sign,
            limit: sum.copies * end,
            size: sum.copies * sum.size,
        };
        ends.into_iter().filter(|end| end.1.is_finite()).map(end).collect::<Vec<_>>()
    };
    region.sums.iter().enumerate().flat_map(of_sum).collect()
}

impl<'a> Prices<'a> {
    /// They start at a share of the `energies` of each sum's edges. Where no sum is limited there are none, and every
    /// method does nothing.
    pub(super) fn new(program: &'a Program, pencil: &Pencil, energies: &[f64]) -> Self {
        let (region, ends) = (&program.region, ends(&program.region));
        let costs = region.costs.iter().flatten().zip(&region.links).map(|(cost, link)| cost * link.edges);
        let (links, zeros) = (pencil.gather(&region.links), vec![0.0; ends.len()]);
        let everything = links.iter().zip(energies).map(|(link, energy)| link.edges * energy).sum();
        let mut prices = Self {
            region,
            links: if region.loads() > 0 { links } else { Vec::new() },
            costs: pencil.gather(&costs.collect::<Vec<_>>()),
            ends,
            y: zeros.clone(),
            descent: zeros.clone(),
            direction: zeros.clone(),
            diagonal: zeros,
            changes: vec![Change::default(); region.sums.len()],
        };
        let mut totals = prices.totals(|variable| energies[variable], 1);
        totals[region.loads()..].fill(everything);
        let damping = if program.fast.is_some() { DAMPING } else { 1.0 };
        let root = |end: &End| end.sign.abs() * (totals[end.sum] / (damping * end.size)).sqrt();
        prices.y = prices.ends.iter().map(root).collect();
        prices
    }

    pub(super) fn exist(&self) -> bool {
        !self.ends.is_empty()
    }

    /// Adds noise that costs this much in all. The price of an equation needs none to move.
    pub(super) fn shake(&mut self, stream: u64, cost: f64) {
        for (place, (y, end)) in self.y.iter_mut().zip(&self.ends).enumerate() {
            *y +=
                end.sign * noise::number(stream, place) * (cost / (self.ends.len() as f64 * end.size)).sqrt();
        }
    }

    /// Adds up a value of each variable, times a power of its coefficient, over all the nodes that each sum stands for.
    fn totals(&self, value: impl Fn(usize) -> f64, power: i32) -> Vec<f64> {
        let mut totals = vec![0.0; self.region.sums.len()];
        for (variable, link) in self.links.iter().enumerate() {
            let term = if power == 1 { link.edges } else { link.edges.powi(power) } * value(variable);
            link.ends.iter().for_each(|&node| totals[node] += term);
        }
        let cost = |(variable, &cost): (usize, &f64)| if power == 1 { cost } else { cost.powi(power) } * value(variable);
        totals[self.region.loads()..].fill(self.costs.iter().enumerate().map(cost).sum());
        totals
    }

    /// The price of each sum, for one node of an orbit.
    fn of_sums(&self) -> Vec<f64> {
        let mut prices = vec![0.0; self.region.sums.len()];
        self.ends.iter().zip(&self.y).for_each(|(end, &y)| prices[end.sum] += end.price(y));
        prices
    }

    /// The same for all the nodes of an orbit, as a dual point has them.
    pub(super) fn multipliers(&self) -> Vec<f64> {
        self.of_sums().iter().zip(&self.region.sums).map(|(price, sum)| price * sum.copies).collect()
    }

    /// What each variable's edges pay.
    pub(super) fn charges(&self) -> impl Fn(usize) -> f64 {
        let prices = self.of_sums();
        move |variable| self.charge(variable, |sum| prices[sum])
    }

    #[inline(always)]
    fn charge(&self, variable: usize, price: impl Fn(usize) -> f64) -> f64 {
        let at_ends = self
            .links
            .get(variable)
            .map_or(0.0, |link| link.edges * (price(link.ends[0]) + price(link.ends[1])));
        at_ends + self.costs.get(variable).map_or(0.0, |cost| cost * price(self.changes.len() - 1))
    }

    #[inline(always)]
    pub(super) fn change(&self, variable: usize) -> Change {
        Change {
            linear: self.charge(variable, |sum| self.changes[sum].linear),
            square: self.charge(variable, |sum| self.changes[sum].square),
        }
    }

    pub(super) fn precondition(&mut self, curvature: &[f64], sigmas: &[f64]) {
        let (squared, plain) =
            (self.totals(|variable| curvature[variable], 1), self.totals(|variable| sigmas[variable], 2));
        let entry = |end: &End| if end.sign == 0.0 { plain[end.sum] } else { squared[end.sum] + end.size };
        self.diagonal = self.ends.iter().map(entry).collect();
    }

    pub(super) fn advance(&mut self, step: f64) {
        self.y.iter_mut().zip(&self.direction).for_each(|(y, direction)| *y += step * direction);
    }

    pub(super) fn descend(&mut self, weights: &[f64]) -> Products {
        let (totals, mut products) = (self.totals(|variable| weights[variable], 1), Products::default());
        for (place, end) in self.ends.iter().enumerate() {
            let gradient = (end.limit - totals[end.sum]) * end.slope(self.y[place]);
            products.old += gradient * self.descent[place];
            self.descent[place] = gradient / self.diagonal[place];
            products.new += gradient * self.descent[place];
        }
        products
    }

    /// Turns the direction as the vectors do theirs, and gives the change in what the limits cost.
    pub(super) fn turn(&mut self, keep: f64) -> Change {
        let mut cost = Change::default();
        self.changes.fill(Change::default());
        for (((direction, descent), &y), end) in
            self.direction.iter_mut().zip(&self.descent).zip(&self.y).zip(&self.ends)
        {
            *direction = keep * *direction - descent;
            let (linear, square, change) =
                (2.0 * end.slope(y) * *direction, end.sign * direction.powi(2), &mut self.changes[end.sum]);
            *change = Change { linear: change.linear + linear, square: change.square + square };
            cost =
                Change { linear: cost.linear + end.limit * linear, square: cost.square + end.limit * square };
        }
        cost
    }
}
