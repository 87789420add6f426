//! The library, through its public API. One binary, since each one links the whole of faer.

mod blocks;
mod certificates;
mod closed_forms;
mod design;
mod digits;
mod engines;
mod exact;
mod families;
mod limits;
mod masses;
mod options;
mod pins;
mod remarks;
mod rounding;
mod scale;
mod specs;
mod support;
mod theorems;
mod verdicts;
mod verification;
