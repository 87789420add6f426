//! The BLAS and LAPACK routines that Clarabel calls, on faer, so that no system library is needed.
//!
//! They cover the options that Clarabel uses, and report any other through `info`. All of the
//! workspace's `unsafe` code is here.
//!
//! This crate is a part of [`fdc`](https://docs.rs/fdc), whose API is the stable one.

#![cfg(not(feature = "system-blas"))]
#![allow(unsafe_code, reason = "the Fortran interface passes raw pointers")]
#![allow(clippy::too_many_arguments, reason = "the signatures are fixed by the reference BLAS")]

mod blas;
mod fortran;
mod lapack;
