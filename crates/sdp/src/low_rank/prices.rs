//! The prices of the nodes' loads, as the squares of a third factor y: one number for each node orbit.

use super::noise;
use super::side::{Change, Products};
use crate::Program;
use crate::pencil::Pencil;
use crate::program::{Link, Node};

/// The prices start with the energy of the edges over this.
const DAMPING: f64 = 8.0;

pub(super) struct Prices<'a> {
    nodes: &'a [Node],
    /// The links are in the pencil's order.
    links: Vec<Link>,
    pub(super) y: Vec<f64>,
    descent: Vec<f64>,
    direction: Vec<f64>,
    /// The preconditioner.
    diagonal: Vec<f64>,
}

impl<'a> Prices<'a> {
    /// They start at a share of the `energies` of each node's edges. Where no load is limited there are none, and
    /// every method does nothing.
    pub(super) fn new(program: &'a Program, pencil: &Pencil, energies: &[f64]) -> Self {
        let (nodes, zeros) = (&program.nodes[..program.prices()], vec![0.0; program.prices()]);
        let links = if program.prices() > 0 { pencil.gather(&program.links) } else { Vec::new() };
        let prices = Self {
            nodes,
            links,
            y: Vec::new(),
            descent: zeros.clone(),
            direction: zeros.clone(),
            diagonal: zeros,
        };
        let root = |(energy, node): (f64, &Node)| (energy / (DAMPING * node.copies * node.mass)).sqrt();
        Self { y: prices.at_nodes(energies).into_iter().zip(nodes).map(root).collect(), ..prices }
    }

    /// Adds noise that costs this much in all.
    pub(super) fn shake(&mut self, stream: u64, cost: f64) {
        for (place, (y, node)) in self.y.iter_mut().zip(self.nodes).enumerate() {
            *y += noise::number(stream, place)
                * (cost / (self.nodes.len() as f64 * node.copies * node.mass)).sqrt();
        }
    }

    /// Adds up these values at the edges of each node, over all the nodes of an orbit.
    fn at_nodes(&self, values: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.nodes.len()];
        for (link, value) in self.links.iter().zip(values) {
            link.ends.iter().for_each(|&node| sums[node] += link.edges * value);
        }
        sums
    }

    /// What a variable's edges pay.
    pub(super) fn length(&self, variable: usize) -> f64 {
        self.links
            .get(variable)
            .map_or(0.0, |link| link.edges * link.ends.map(|node| self.y[node].powi(2)).iter().sum::<f64>())
    }

    #[inline(always)]
    pub(super) fn change(&self, variable: usize) -> Change {
        let Some(&Link { edges, ends: [a, b] }) = self.links.get(variable) else { return Change::default() };
        let (y, d) = (&self.y, &self.direction);
        Change {
            linear: 2.0 * edges * (y[a] * d[a] + y[b] * d[b]),
            square: edges * (d[a] * d[a] + d[b] * d[b]),
        }
    }

    pub(super) fn precondition(&mut self, curvature: &[f64]) {
        self.diagonal = self.at_nodes(curvature);
        self.diagonal.iter_mut().zip(self.nodes).for_each(|(entry, node)| *entry += node.copies * node.mass);
    }

    pub(super) fn advance(&mut self, step: f64) {
        self.y.iter_mut().zip(&self.direction).for_each(|(y, direction)| *y += step * direction);
    }

    pub(super) fn descend(&mut self, weights: &[f64]) -> Products {
        let mut products = Products::default();
        for (place, (load, node)) in self.at_nodes(weights).into_iter().zip(self.nodes).enumerate() {
            let gradient = (node.copies * node.room() - load) * self.y[place];
            products.old += gradient * self.descent[place];
            self.descent[place] = gradient / self.diagonal[place];
            products.new += gradient * self.descent[place];
        }
        products
    }

    /// Turns the direction as the vectors do theirs, and gives the change in what the nodes' capacities cost.
    pub(super) fn turn(&mut self, keep: f64) -> Change {
        let mut cost = Change::default();
        for (((direction, descent), y), node) in
            self.direction.iter_mut().zip(&self.descent).zip(&self.y).zip(self.nodes)
        {
            *direction = keep * *direction - descent;
            cost.linear += 2.0 * node.copies * node.room() * y * *direction;
            cost.square += node.copies * node.room() * direction.powi(2);
        }
        cost
    }
}
