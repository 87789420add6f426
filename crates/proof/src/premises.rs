//! What the proofs of both bounds assume of a certificate, in any kind of number.

use fdc_graph::Network;
use fdc_graph::symmetry::Orbits;
use fdc_problem::{Number, Range, Statement};

use crate::{Certificate, Error};

fn require(holds: bool, premise: &str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Malformed(premise.into())) }
}

impl<N: Number> Certificate<N> {
    /// The graph, without its masses, and the problem that the certificate is about.
    pub(crate) fn subject(&self) -> Result<(Network, Statement<N>), Error> {
        let network = Network::new(self.nodes.clone(), &self.edges)?;
        let masses = self.masses.clone().unwrap_or_else(|| vec![N::one(); self.nodes.len()]);
        let pin = |&edge: &usize| Some((edge, self.weights.get(edge)?.clone()));
        let pins: Option<Vec<_>> = self.pinned.iter().map(pin).collect();
        let pins = pins.ok_or(Error::Malformed("a pinned edge does not exist".into()))?;
        let statement = Statement::new(self.problem, masses).pinning(&network, pins);
        Ok((network, statement))
    }

    /// Checks every premise, and gives the orbits of the automorphisms.
    pub(crate) fn premises(&self, network: &Network, statement: &Statement<N>) -> Result<Orbits, Error> {
        self.check_shape(statement)?;
        let (masses, loads) = (statement.masses(), statement.loads());
        let leans = |(price, load): (&N, &Range<N>)| price.is_zero() || load.end_for(price).is_some();
        require(
            loads.is_empty()
                || (self.prices.len() == loads.len() && self.prices.iter().zip(loads).all(leans)),
            "fmmc needs one non-negative price for each node",
        )?;
        require(statement.allows(network, &self.weights), "W has a negative entry, which fmmc forbids")?;

        let orbits = Orbits::generated(network, &self.automorphisms)?;
        let mut moves = self.automorphisms.iter().flatten().flat_map(|cycle| cycle.windows(2));
        let alike =
            |pair: &[usize]| masses[pair[0]] == masses[pair[1]] && loads.get(pair[0]) == loads.get(pair[1]);
        require(moves.all(alike), "a permutation changes a mass")?;
        if !self.pinned.is_empty() && !self.automorphisms.is_empty() {
            require(self.version >= 3, "pinned edges and automorphisms cannot be combined before version 3")?;
            let firsts = orbits.first_edges();
            let mut edges = orbits.of_edge().iter().enumerate();
            require(
                edges.all(|(edge, &orbit)| statement.edge(edge) == statement.edge(firsts[orbit])),
                "a permutation changes a pin",
            )?;
        }
        Ok(orbits)
    }

    fn check_shape(&self, statement: &Statement<N>) -> Result<(), Error> {
        let (nodes, masses) = (self.nodes.len(), statement.masses());
        require(self.version > 1 || self.masses.is_none(), "a certificate with masses must be of version 2")?;
        require(
            masses.len() == nodes && masses.iter().all(|mass| *mass > N::zero()),
            "there must be one positive mass for each node",
        )?;
        require(self.weights.len() == self.edges.len(), "there must be one weight for each edge")?;
        let rectangular =
            |rows: &[Vec<N>]| rows.len() == nodes && rows.iter().all(|row| row.len() == rows[0].len());
        require(
            rectangular(&self.slow) && rectangular(&self.fast),
            "slow and fast each need one row a node, all of one width",
        )?;
        let lists = self.slow.iter().chain(&self.fast).chain([&self.weights, &self.prices]);
        require(lists.flatten().chain(masses).all(N::is_finite), "every number must be finite")
    }
}
