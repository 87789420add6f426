//! Pictures, as SVG.

mod chart;
mod curves;
mod labels;
mod layout;
mod network;
mod timings;

pub(crate) use chart::{Chart, Curve, charts};
pub(crate) use curves::{errors, states};
pub(crate) use network::{Marks, check_size, marked, network};
use plotters::style::RGBColor;
pub(crate) use timings::timings;

/// Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
const PALETTE: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
