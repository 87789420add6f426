//! Solving a network.

pub(crate) mod clock;
pub(crate) mod digits;
mod doubles;
pub(crate) mod solution;

pub use doubles::solve;
pub(crate) use doubles::solve_until;
