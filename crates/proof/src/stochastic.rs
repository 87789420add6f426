//! Decides, without rounding, whether W has a negative entry.

use fdc_graph::Network;

/// Where W is negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NegativeEntry {
    /// This edge's weight.
    Edge(usize),
    /// This node's own weight: its edges weigh more than its mass.
    Node(usize),
}

/// The first negative entry of W, if there is one.
pub fn negative_entry(network: &Network, weights: &[f64]) -> Option<NegativeEntry> {
    let overloaded =
        |&node: &usize| exceeds(network.mass(node), network.incident(node).map(|(_, edge)| weights[edge]));
    let edge = weights.iter().position(|&weight| weight < 0.0).map(NegativeEntry::Edge);
    edge.or_else(|| (0..network.node_count()).find(overloaded).map(NegativeEntry::Node))
}

/// Keeps the sum as floats that do not overlap, so that the largest has its sign (Shewchuk 1997).
fn exceeds(limit: f64, terms: impl Iterator<Item = f64>) -> bool {
    let mut parts = vec![-limit];
    for mut carry in terms {
        parts.retain_mut(|part| {
            let sum = carry + *part;
            let taken = sum - carry;
            *part = (carry - (sum - taken)) + (*part - taken);
            carry = sum;
            *part != 0.0
        });
        parts.push(carry);
    }
    parts.iter().rfind(|&&part| part != 0.0).is_some_and(|&part| part > 0.0 || part.is_nan())
}

#[cfg(test)]
mod tests {
    use super::exceeds;

    #[test]
    fn sums_are_compared_exactly() {
        // In floating point ten times 0.1 falls short of 1, and the other two sums give exactly 1.
        assert!(exceeds(1.0, [0.1; 10].into_iter()));
        assert!(exceeds(1.0, [0.5, 0.5, 1e-300].into_iter()));
        assert!(!exceeds(1.0, [1.0 / 3.0; 3].into_iter()));
        assert!(!exceeds(1.0, [0.25; 4].into_iter()));
    }
}
