//! What the proofs of both bounds assume of a certificate, in any kind of number.

use fdc_graph::Network;
use fdc_graph::symmetry::Orbits;
use fdc_problem::{Limits, Number, Range, Statement};

use crate::limits::Written;
use crate::{Certificate, Error};

fn require(holds: bool, premise: &str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Malformed(premise.into())) }
}

impl<N: Number> Certificate<N> {
    /// The graph, without its masses, and the problem that the certificate is about.
    pub(crate) fn subject(&self) -> Result<(Network, Statement<N>), Error> {
        let network = Network::new(self.nodes.clone(), &self.edges)?;
        let masses = self.masses.clone().unwrap_or_else(|| vec![N::one(); self.nodes.len()]);
        require(
            masses.len() == self.nodes.len() && masses.iter().all(|mass| *mass > N::zero()),
            "there must be one positive mass for each node",
        )?;
        let pin =
            |&edge: &usize| Some((edge, self.weights.get(edge).filter(|_| edge < self.edges.len())?.clone()));
        let pins: Option<Vec<_>> = self.pinned.iter().map(pin).collect();
        let pins = pins.ok_or(Error::Malformed("a pinned edge does not exist".into()))?;
        let limits = self.limits.as_ref().map(Written::limits).unwrap_or_default();
        self.check_limits(&limits)?;
        let statement =
            Statement::new(self.problem, masses).limited(&network, limits).pinning(&network, pins);
        Ok((network, statement))
    }

    /// The two bounds that it claims.
    pub(crate) fn claims(&self) -> Result<[N; 2], Error> {
        self.bounds().ok_or(Error::Malformed("it lacks a lower or an upper bound".into()))
    }

    fn check_limits(&self, limits: &Limits<N>) -> Result<(), Error> {
        let Limits { edges, loads, budget, costs, min_eigenvalue } = limits;
        require(
            self.version >= 3 || (self.limits.is_none() && self.problem.has_slem() && !self.infeasible),
            "limits, connectivity and infeasibility need version 3",
        )?;
        require(
            [edges.len(), costs.len()].iter().all(|length| [0, self.edges.len()].contains(length))
                && [0, self.nodes.len()].contains(&loads.len()),
            "a list of limits must have one item for each edge, or for each node",
        )?;
        require(
            budget.iter().chain(costs).all(N::is_above_zero),
            "the budget and every cost must be positive",
        )?;
        require(
            min_eigenvalue.iter().all(|least| *least < N::one()),
            "the least eigenvalue must be under 1",
        )?;
        require(
            self.problem.has_slem() || (min_eigenvalue.is_none() && self.nodes.len() > 1),
            "connectivity needs two nodes, and has no least eigenvalue",
        )
    }

    /// Checks every premise, and gives the orbits of the automorphisms.
    pub(crate) fn premises(&self, network: &Network, statement: &Statement<N>) -> Result<Orbits, Error> {
        self.check_shape()?;
        self.check_dual(statement)?;
        let (masses, loads) = (statement.masses(), statement.loads());
        let limits = statement.limits();
        require(
            self.infeasible || statement.allows(network, &self.weights),
            match statement.has_limits() {
                true => "the weights do not keep the limits",
                false => "W has a negative entry, which fmmc forbids",
            },
        )?;

        let orbits = Orbits::generated(network, &self.automorphisms)?;
        let moves = || self.automorphisms.iter().flatten().flat_map(|cycle| cycle.windows(2));
        require(moves().all(|pair| masses[pair[0]] == masses[pair[1]]), "a permutation changes a mass")?;
        require(
            moves().all(|pair| loads.get(pair[0]) == loads.get(pair[1])),
            "a permutation changes a limit",
        )?;
        if (statement.has_pins() || statement.has_limits()) && !self.automorphisms.is_empty() {
            require(self.version >= 3, "pinned edges and automorphisms cannot be combined before version 3")?;
            let (firsts, terms) =
                (orbits.first_edges(), |edge: usize| (statement.edge(edge), limits.cost(edge)));
            require(
                orbits.of_edge().iter().enumerate().all(|(edge, &orbit)| terms(edge) == terms(firsts[orbit])),
                "a permutation changes a pin, a limit or a cost",
            )?;
        }
        Ok(orbits)
    }

    fn check_shape(&self) -> Result<(), Error> {
        require(self.version > 1 || self.masses.is_none(), "a certificate with masses must be of version 2")?;
        require(
            self.infeasible || self.weights.len() == self.edges.len(),
            "there must be one weight for each edge",
        )?;
        require(
            !self.infeasible || (self.lower.is_none() && self.upper.is_none()),
            "what is infeasible has no bounds",
        )
    }

    /// Checks what the bound from the vectors and the prices assumes.
    pub(crate) fn check_dual(&self, statement: &Statement<N>) -> Result<(), Error> {
        let (nodes, masses, loads) = (self.nodes.len(), statement.masses(), statement.loads());
        let rectangular =
            |rows: &[Vec<N>]| rows.len() == nodes && rows.iter().all(|row| row.len() == rows[0].len());
        require(
            rectangular(&self.slow) && rectangular(&self.fast),
            "slow and fast each need one row a node, all of one width",
        )?;
        require(self.problem.has_slem() || self.fast[0].is_empty(), "connectivity has no fast side")?;
        let lists = self.slow.iter().chain(&self.fast).chain([&self.weights, &self.prices]);
        require(
            lists.flatten().chain(masses).chain(&self.budget_price).all(N::is_finite),
            "every number must be finite",
        )?;
        let leans = |(price, load): (&N, &Range<N>)| price.is_zero() || load.end_for(price).is_some();
        let limits = statement.limits();
        require(
            loads.is_empty()
                || (self.prices.len() == loads.len() && self.prices.iter().zip(loads).all(leans)),
            match limits.loads.is_empty() {
                true => "fmmc needs one non-negative price for each node",
                false => "each node needs one price, which may not lean on a limit that is absent",
            },
        )?;
        require(
            self.budget_price
                .iter()
                .all(|price| price.is_zero() || (price.is_above_zero() && limits.budget.is_some())),
            "the budget's price may not be negative, and needs a budget",
        )
    }
}
