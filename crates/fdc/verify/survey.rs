//! What `verify` adds for the claim of a family file.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::Verdict;

/// The members that were tried. Nothing is proven of any others.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Survey {
    /// They come smallest first, by their edges and then by their nodes.
    pub members: Vec<Member>,
    /// The parameters of the smallest member that failed.
    pub counterexample: Option<BTreeMap<String, u64>>,
    /// The member that the other figures of the [`Verification`](crate::Verification) are about: the counterexample,
    /// or else the smallest that is undecided, or else the largest.
    pub member: String,
    /// That member's weights, by link.
    pub links: Vec<LinkWeights>,
}

/// The outcome for one member.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Member {
    /// The spec that names it.
    pub spec: String,
    /// The value of each parameter.
    pub parameters: BTreeMap<String, u64>,
    /// The number of its nodes.
    pub nodes: usize,
    /// The number of its edges.
    pub edges: usize,
    /// The verdict on all that is claimed for it.
    pub verdict: Verdict,
    /// The SLEM of the claimed weights. Where only some are claimed, it is that of the best weights that keep them.
    pub slem: Option<f64>,
    /// Under connectivity, their λ₂ in its place.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lambda2: Option<f64>,
    /// The claimed optimum.
    pub claimed: Option<f64>,
    /// A proven lower bound on the optimum.
    pub lower: f64,
    /// A proven upper bound on the optimum.
    pub upper: f64,
    /// The time taken to work out the weights and the claimed optimum.
    pub formula_seconds: f64,
    /// The time taken to solve the semidefinite program, with its proof.
    pub solver_seconds: f64,
}

/// The edges that one link gives one weight.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LinkWeights {
    /// The link, and the values of any indices in its weight.
    pub link: String,
    /// The number of its edges.
    pub count: usize,
    /// The weight that is claimed, if there is one.
    pub claimed: Option<f64>,
    /// The least and the greatest of the best weights that were found for those edges. Others may be as good.
    pub best: [f64; 2],
}
