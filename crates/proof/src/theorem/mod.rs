//! The checker of theorems: exact arithmetic in an ordered field, for one graph and for a whole family alike.
//!
//! A [`Theorem`] is a list of cases, each about one member or a stretch of them. `optimal.rs` has the whole argument for a
//! case, `case.rs` ties it to what is claimed, and `document.rs` makes sure that the cases leave no member out.

mod case;
mod document;
mod flaw;
mod optimal;
mod refute;
mod subject;

pub use case::{Case, Setting};
pub(crate) use document::{FORMAT, check};
pub use document::{Proof, Theorem};
pub use flaw::Flaw;
pub use refute::{Claimed, bracket};
pub use subject::{Graph, NO_PARAMETER, Subject};
