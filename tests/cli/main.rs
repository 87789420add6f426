//! The real binary, run as a user would run it, in a folder of its own.

mod batch;
mod commands;
mod design;
mod digits;
mod expressions;
mod families;
mod files;
mod frozen;
mod limits;
mod manual;
mod process;
mod prove;
mod specs;
mod suite;
mod support;
