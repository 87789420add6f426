//! The semidefinite programs for the fastest weights, four engines that solve them, and the plan that picks.
//!
//! Nothing here is a proof: an [`Answer`] is evidence for the checker, which is another crate.
//!
//! This crate is a part of [`fdc`](https://docs.rs/fdc), whose API is the stable one.

mod answer;
mod cholesky;
mod clarabel;
mod clean;
mod compress;
mod dense;
mod dual;
mod engine;
mod formulation;
mod goal;
mod kernels;
mod lanczos;
mod lanes;
mod ldl;
mod low_rank;
mod native;
mod pencil;
mod plan;
mod pool;
mod program;
mod region;
mod sdpa;
mod splitting;
mod stratified;
mod watch;

pub use answer::{Answer, Ending, Failure};
pub use engine::Engine;
// Supplies the BLAS and LAPACK symbols that Clarabel calls.
use fdc_lapack as _;
pub use formulation::Formulation;
pub use goal::{Goal, Monitor, Report};
pub use low_rank::{Selection, Wanted, select};
pub use native::unreduced_seconds;
pub use plan::{Cost, Plan, Refusal, Request};
pub use program::Program;
pub use stratified::Stratified;
