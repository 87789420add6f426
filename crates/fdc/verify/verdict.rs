//! The answers to whether weights are optimal.

use serde::{Deserialize, Serialize};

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
    /// The bracket could not be narrowed enough to tell.
    Undecided,
}
