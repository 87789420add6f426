//! The readers and writers, through their public interface.

mod accounting;
mod code;
mod containers;
mod round_trip;
mod support;
mod tables;
