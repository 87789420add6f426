//! The ways to choose weights that are compared.

use serde::Serialize;

/// A way to choose weights. Under connectivity a heuristic is scaled up as far as the limits allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// The solution of the semidefinite program.
    Optimal,
    /// 1/(1 + the larger degree) on each edge. With masses, the smaller of its ends' m/(1 + d).
    Metropolis,
    /// 1/(the largest degree) on every edge. With masses, the least m/d.
    MaxDegree,
    /// The best single weight for all edges.
    BestConstant,
    /// The weights that were given to [`compare_with`](crate::compare_with). It is not among [`ALL`](Self::ALL).
    Given,
}

impl Method {
    /// Every method, the optimum first.
    pub const ALL: &[Self] = &[Self::Optimal, Self::Metropolis, Self::MaxDegree, Self::BestConstant];

    /// Its name on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Metropolis => "metropolis",
            Self::MaxDegree => "max-degree",
            Self::BestConstant => "best-constant",
            Self::Given => "given",
        }
    }
}
