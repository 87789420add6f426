//! The readers and writers, through their public interface.

mod code;
mod containers;
mod round_trip;
mod support;
mod tables;
