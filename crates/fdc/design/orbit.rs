//! Finds the choices that an automorphism makes alike, so that only one of them is solved.

use std::collections::{HashMap, HashSet};

use super::link::{Link, link, sorted};
use super::site::{Site, Variant};
use super::trial::Solver;
use crate::Result;

/// The walk through an orbit ends after about this many links, and what it has not reached is merely solved again. Where
/// the pairs are too many to list, only a sample of them is ever tried, so a long walk would find little of use.
const MOST_STEPS: usize = 2_000_000;
const UNLISTED_STEPS: usize = 20_000;

/// The automorphisms of one graph that keep its masses, its limits and its costs.
pub(super) struct Mirror<'a> {
    site: &'a Site,
    /// For each node that moves: the generators that move it, in their order, each with the node's image.
    moves: HashMap<usize, Vec<(usize, usize)>>,
}

impl<'a> Mirror<'a> {
    /// Without a graph, or where the user wants no symmetry, each choice is alone in its orbit.
    pub(super) fn new(solver: &Solver<'a>, variant: Option<&Variant>) -> Result<Self> {
        let mut moves = HashMap::<_, Vec<_>>::new();
        if let Some(Variant { network, statement }) = variant.filter(|_| solver.uses_symmetry()) {
            for (generator, cycles) in network.group_for(statement, false)?.generators.iter().enumerate() {
                for (&node, &image) in
                    cycles.iter().flat_map(|cycle| cycle.iter().zip(cycle.iter().cycle().skip(1)))
                {
                    moves.entry(node).or_default().push((generator, image));
                }
            }
        }
        Ok(Self { site: solver.site, moves })
    }

    /// The sorted choices that change this graph as that one does, itself among them. Their problems are the same.
    pub(super) fn orbit(&self, choice: &[Link]) -> HashSet<Vec<Link>> {
        let (mut found, mut waiting, mut steps) = (HashSet::from([sorted(choice)]), vec![sorted(choice)], 0);
        let most = if self.site.pool.is_some() { MOST_STEPS } else { UNLISTED_STEPS };
        while let Some(choice) = waiting.pop().filter(|_| steps < most) {
            let moves = choice.iter().flat_map(|&(u, v)| [u, v]).filter_map(|node| self.moves.get(&node));
            for image in moves.flatten().map(|&(generator, _)| self.image(generator, &choice)) {
                steps += choice.len();
                waiting.extend(image.filter(|image| found.insert(image.clone())));
            }
        }
        found
    }

    /// It gives `None` unless each link's image may be chosen, and has that link's terms.
    fn image(&self, generator: usize, choice: &[Link]) -> Option<Vec<Link>> {
        let moved = |node: usize| {
            let moves = self.moves.get(&node).map_or(&[][..], Vec::as_slice);
            moves.binary_search_by_key(&generator, |step| step.0).map_or(node, |place| moves[place].1)
        };
        let image = |&(u, v): &Link| {
            Some(link((moved(u), moved(v))))
                .filter(|&image| self.site.offers(image) && self.site.terms(image) == self.site.terms((u, v)))
        };
        Some(sorted(&choice.iter().map(image).collect::<Option<Vec<_>>>()?))
    }
}
