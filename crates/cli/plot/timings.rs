//! The time of a family's formula and of its SDP, against the size of each member.

use anyhow::Result;
use fdc::Member;
use plotters::prelude::*;

use super::PALETTE;
use crate::cli::terminal::printable;

const SIZE: (u32, u32) = (760, 440);
const LEGEND_WIDTH: u32 = 170;
/// A longer title would not fit.
const LONGEST_TITLE: usize = 64;
/// The axis cannot show a time of zero.
const SHORTEST: f64 = 1e-7;

pub(crate) fn timings(title: &str, members: &[Member]) -> Result<String> {
    let points = |seconds: fn(&Member) -> f64| -> Vec<_> {
        members.iter().map(|member| (member.edges as f64, seconds(member).max(SHORTEST))).collect()
    };
    let (solver, formula) = (points(|member| member.solver_seconds), points(|member| member.formula_seconds));
    let decades = |coordinate: fn(&(f64, f64)) -> f64| {
        let powers = || solver.iter().chain(&formula).map(|point| coordinate(point).log10());
        10f64.powf(powers().fold(f64::INFINITY, f64::min).floor())
            ..10f64.powf(powers().fold(f64::NEG_INFINITY, f64::max).floor() + 1.0)
    };
    let mut svg = String::new();
    {
        let root = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        root.fill(&WHITE)?;
        let root = root
            .titled(&printable(&title.chars().take(LONGEST_TITLE).collect::<String>()), ("sans-serif", 20))?;
        let (axes, legend) = root.split_horizontally(SIZE.0 - LEGEND_WIDTH);
        let mut chart = ChartBuilder::on(&axes)
            .margin(14)
            .x_label_area_size(44)
            .y_label_area_size(66)
            .build_cartesian_2d(decades(|point| point.0).log_scale(), decades(|point| point.1).log_scale())?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(RGBColor(228, 228, 228))
            .x_label_formatter(&|edges| format!("{edges:.0}"))
            .y_label_formatter(&|seconds| format!("{seconds:.0e}"))
            .label_style(("sans-serif", 16))
            .x_desc("edges")
            .y_desc("seconds")
            .draw()?;
        // The shapes differ too, so that colour is not the only cue.
        let (dot, triangle) = (PALETTE[0].filled(), PALETTE[1].filled());
        chart.draw_series(solver.iter().map(|&point| Circle::new(point, 3, dot)))?;
        chart.draw_series(formula.iter().map(|&point| TriangleMarker::new(point, 4, triangle)))?;
        legend.draw(&Circle::new((8, 40), 4, dot))?;
        legend.draw(&TriangleMarker::new((8, 66), 5, triangle))?;
        legend.draw(&Text::new("SDP, with proof", (22, 34), ("sans-serif", 16)))?;
        legend.draw(&Text::new("formula", (22, 60), ("sans-serif", 16)))?;
        root.present()?;
    }
    Ok(svg)
}
