//! Chooses links.

pub(crate) mod change;
pub(crate) mod failures;
mod link;
mod orbit;
mod rank;
pub(crate) mod result;
mod site;
mod trial;
