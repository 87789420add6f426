//! Chooses links.

pub(crate) mod change;
mod link;
mod site;
mod trial;
