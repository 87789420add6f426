//! A problem after its reduction by symmetry: one weight for each orbit of edges, and a few small blocks.
//!
//! The SLEM is at most s exactly if, on every block, both of these are semidefinite:
//!
//! ```text
//! sM + (L(w) − M + mmᵀ/Σm)      the slow side
//! sM − (L(w) − M + mmᵀ/Σm)      the fast side
//! ```
//!
//! M is the diagonal of the block's masses m. The last term is there only on a block that holds the constant vector.

use std::convert::Infallible;

use fdc_graph::Network;
use fdc_graph::symmetry::{Orbits, Subspace};

use crate::{Number, Rational, Statement};

/// The sign of the Laplacian on the slow side, and then on the fast one.
pub const SIDES: [i8; 2] = [1, -1];

/// The reduced problem, in any kind of number.
#[derive(Clone, Debug)]
pub struct Reduced<N> {
    /// The number of edges in each orbit.
    pub sizes: Vec<N>,
    /// The least weight of each orbit, where it has one.
    pub floors: Vec<Option<N>>,
    /// One node of each orbit.
    pub loads: Vec<Load<N>>,
    /// Together they have every eigenvalue of W.
    pub blocks: Vec<Block<N>>,
}

/// A node, and the edges whose weights make up its load.
#[derive(Clone, Debug)]
pub struct Load<N> {
    /// Its mass.
    pub mass: N,
    /// The most that the load may be.
    pub limit: Option<N>,
    /// Each orbit that meets it, and the number of that orbit's edges that do.
    pub edges: Vec<(usize, N)>,
}

/// The quadratic forms M and L(w) on an invariant subspace.
#[derive(Clone, Debug)]
pub struct Block<N> {
    /// The diagonal of M.
    pub masses: Vec<N>,
    /// Their sum is L(w).
    pub terms: Vec<Term<N>>,
    /// Whether it holds the constant vector.
    pub is_quotient: bool,
}

/// The term `weight[orbit] * factor * (y[cells[0]] + sign * y[cells[1]])²`.
#[derive(Clone, Debug)]
pub struct Term<N> {
    /// The edge orbit.
    pub orbit: usize,
    /// Two different rows; or one row twice, when the sign is 0.
    pub cells: [usize; 2],
    /// −1, 1 or 0.
    pub sign: i8,
    /// A whole number.
    pub factor: N,
}

impl<N> Term<N> {
    /// The row, the column and the sign of each entry of its matrix.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, i8)> {
        let ([a, b], sign) = (self.cells, self.sign);
        [(a, a, 1), (a, b, sign), (b, a, sign), (b, b, sign * sign)].into_iter().filter(|entry| entry.2 != 0)
    }
}

impl Reduced<Rational> {
    /// Reduces a statement that is constant on the orbits, to the blocks of these subspaces of theirs.
    pub fn of(
        network: &Network,
        orbits: &Orbits,
        subspaces: &[Subspace],
        statement: &Statement<Rational>,
    ) -> Self {
        let (masses, whole) = (statement.masses(), |count: usize| Rational::from_integer(count.into()));
        let load = |node: usize| {
            let mut edges: Vec<_> = network.incident(node).map(|(_, edge)| orbits.of_edge()[edge]).collect();
            edges.sort_unstable();
            Load {
                mass: masses[node].clone(),
                limit: statement.loads().get(node).and_then(|load| load.high.clone()),
                edges: edges.chunk_by(PartialEq::eq).map(|same| (same[0], whole(same.len()))).collect(),
            }
        };
        let block = |space: &Subspace| {
            let mut cells = vec![Vec::new(); space.counts.len()];
            space.members.iter().for_each(|member| cells[member.cell].push(member.node));
            let terms = space.couplings.iter();
            Block {
                masses: cells
                    .iter()
                    .map(|cell| Rational::total(cell.iter().map(|&node| masses[node].clone())))
                    .collect(),
                terms: terms
                    .map(|of| Term {
                        orbit: of.orbit,
                        cells: of.cells,
                        sign: of.sign,
                        factor: whole(of.count),
                    })
                    .collect(),
                is_quotient: space.is_quotient,
            }
        };
        Self {
            sizes: orbits.edge_sizes().iter().copied().map(whole).collect(),
            floors: orbits.first_edges().into_iter().map(|edge| statement.edge(edge).low.clone()).collect(),
            loads: orbits.first_nodes().into_iter().map(load).collect(),
            blocks: subspaces.iter().map(block).collect(),
        }
    }
}

impl<N> Reduced<N> {
    /// Each side of each block, with its sign. Duals come in this order.
    pub fn sides(&self) -> impl Iterator<Item = (&Block<N>, i8)> {
        self.blocks.iter().flat_map(|block| SIDES.map(|sign| (block, sign)))
    }

    /// The same problem in another kind of number.
    pub fn map<M>(&self, convert: impl Fn(&N) -> M) -> Reduced<M> {
        let Ok(converted) = self.try_map(|value| Ok::<_, Infallible>(convert(value)));
        converted
    }

    /// The same, where a number may have no counterpart.
    pub fn try_map<M, E>(&self, convert: impl Fn(&N) -> Result<M, E>) -> Result<Reduced<M>, E> {
        let all = |values: &[N]| values.iter().map(&convert).collect::<Result<_, E>>();
        let any = |value: &Option<N>| value.as_ref().map(&convert).transpose();
        let load = |load: &Load<N>| {
            let edges = load.edges.iter().map(|(orbit, count)| Ok((*orbit, convert(count)?)));
            Ok(Load {
                mass: convert(&load.mass)?,
                limit: any(&load.limit)?,
                edges: edges.collect::<Result<_, E>>()?,
            })
        };
        let term = |&Term { orbit, cells, sign, ref factor }: &Term<N>| {
            Ok(Term { orbit, cells, sign, factor: convert(factor)? })
        };
        let block = |block: &Block<N>| {
            let terms = block.terms.iter().map(term).collect::<Result<_, E>>()?;
            Ok(Block { masses: all(&block.masses)?, terms, is_quotient: block.is_quotient })
        };
        Ok(Reduced {
            sizes: all(&self.sizes)?,
            floors: self.floors.iter().map(any).collect::<Result<_, E>>()?,
            loads: self.loads.iter().map(load).collect::<Result<_, E>>()?,
            blocks: self.blocks.iter().map(block).collect::<Result<_, E>>()?,
        })
    }
}
