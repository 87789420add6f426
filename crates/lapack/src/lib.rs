//! The BLAS and LAPACK routines that Clarabel names, on faer, so that no system library is needed.
//!
//! A program has one symbol of each name, so its own calls arrive here too. Two things keep that harmless:
//! a call is handed on to the shared library that would have had it, if one is loaded; and otherwise each
//! routine is whole, by its reference definition.
//!
//! This crate is a part of [`fdc`](https://docs.rs/fdc), whose API is the stable one.

#![cfg(not(feature = "system-blas"))]
#![allow(unsafe_code, reason = "the Fortran interface passes raw pointers")]
#![allow(clippy::too_many_arguments, reason = "the signatures are fixed by the reference BLAS")]

mod fortran;
mod products;
mod solvers;
mod spectral;
mod symbols;
