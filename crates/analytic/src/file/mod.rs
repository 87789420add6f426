//! Family files: a family of graphs, with the weights and the optimum that are claimed for it.
//!
//! A [`FamilyFile`] and a value for each parameter give a [`Member`], which gives the [`Values`] of the claim there.
//! For a proof, a member or a whole stretch of members is reduced to an [`Instance`].

mod built_in;
mod claim;
mod definition;
mod error;
mod instance;
mod limits;
mod link;
mod member;
mod parameter;
mod pattern;
mod plates;
mod read;
mod reduce;
mod source;
mod symmetry;
mod write;

pub use built_in::built_in;
pub use claim::Values;
pub use definition::{FamilyFile, Form};
pub use error::{Error, Result};
pub use instance::{Instance, Piece};
pub use limits::MemberLimits;
pub use member::Member;
pub use parameter::{Parameter, Span};
pub use write::Revision;
