//! The answers to whether weights are optimal, and the one rule that gives them.
//!
//! Let f(s) be s plus the tolerance at s. A SLEM is optimal if it is at most f(lower), and suboptimal if it is
//! above f(upper). Since f rises, and lower ≤ optimum ≤ upper in every run, no two runs can disagree.

use serde::{Deserialize, Serialize};

use crate::solve::job::{Arithmetic, Bracket, Job};

/// What was proven about some weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// Their SLEM is within the tolerance of the lower bound.
    Optimal,
    /// It is more than the tolerance above the upper bound.
    Suboptimal,
    /// They are not weights that the problem allows, nor close to any.
    Infeasible,
    /// The bracket could not be narrowed enough to tell, or the matrix has too few digits.
    Undecided,
}

impl Verdict {
    pub(super) fn of<N: Arithmetic>(job: &Job<N>, tested: &Bracket<N>, optimum: &Bracket<N>) -> Self {
        if job.is_within(&optimum.lower, &tested.upper) {
            Self::Optimal
        } else if job.is_within(&optimum.upper.clone().lesser(N::one()), &tested.lower) {
            Self::Undecided
        } else {
            Self::Suboptimal
        }
    }
}
