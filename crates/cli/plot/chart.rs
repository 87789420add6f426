//! Line charts. The legend stands beside the axes, where it can cover nothing.

use std::ops::Range;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

use super::PALETTE;
use crate::cli::terminal::printable;

const SIZE: (u32, u32) = (760, 380);
const LEGEND_WIDTH: u32 = 170;
/// The dash and the gap of each curve in a legend, so that colour is not the only cue.
const DASHES: [Option<(u32, u32)>; 4] = [None, Some((10, 5)), Some((3, 4)), Some((18, 5))];

pub(crate) struct Curve {
    /// Curves without a name stay out of the legend.
    pub(crate) name: Option<String>,
    pub(crate) points: Vec<(f64, f64)>,
}

pub(crate) struct Chart {
    pub(crate) title: String,
    pub(crate) x_label: &'static str,
    pub(crate) y_label: &'static str,
    /// Whether y holds a logarithm to base 10, to be labelled as a power.
    pub(crate) powers: bool,
    pub(crate) curves: Vec<Curve>,
}

/// The charts, one above the other.
pub(crate) fn charts(charts: &[Chart]) -> Result<String> {
    let mut svg = String::new();
    {
        let root =
            SVGBackend::with_string(&mut svg, (SIZE.0, SIZE.1 * charts.len() as u32)).into_drawing_area();
        root.fill(&WHITE)?;
        charts
            .iter()
            .zip(root.split_evenly((charts.len(), 1)))
            .try_for_each(|(chart, area)| chart.draw(&area))?;
        root.present()?;
    }
    Ok(svg)
}

impl Chart {
    fn extent(&self, coordinate: fn(&(f64, f64)) -> f64, margin: f64) -> Range<f64> {
        let values = || self.curves.iter().flat_map(|curve| &curve.points).map(coordinate);
        let (low, high) =
            (values().reduce(f64::min).unwrap_or(0.0), values().reduce(f64::max).unwrap_or(0.0));
        let span = if high > low { high - low } else { 1.0 };
        low - margin * span..low + (1.0 + margin) * span
    }

    fn draw(&self, area: &DrawingArea<SVGBackend, Shift>) -> Result<()> {
        let named = self.curves.iter().any(|curve| curve.name.is_some());
        let (axes, legend) = area.split_horizontally(SIZE.0 - if named { LEGEND_WIDTH } else { 10 });
        let (x, y) = (self.extent(|point| point.0, 0.0), self.extent(|point| point.1, 0.04));
        let whole_ticks = |range: &Range<f64>| (range.end - range.start + 1.0).clamp(2.0, 9.0) as usize;
        let mut chart = ChartBuilder::on(&axes)
            .caption(printable(&self.title), ("sans-serif", 20))
            .margin(14)
            .x_label_area_size(44)
            .y_label_area_size(66)
            .build_cartesian_2d(x.clone(), y.clone())?;
        let y_tick = |y: &f64| {
            if self.powers {
                format!("1e{}", (y * 10.0).round() / 10.0 + 0.0)
            } else {
                format!("{}", (y * 1e6).round() / 1e6 + 0.0)
            }
        };
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(RGBColor(228, 228, 228))
            .x_labels(whole_ticks(&x))
            .y_labels(if self.powers { whole_ticks(&y) } else { 8 })
            .x_label_formatter(&|x| format!("{x:.0}"))
            .y_label_formatter(&y_tick)
            .label_style(("sans-serif", 16))
            .x_desc(self.x_label)
            .y_desc(self.y_label)
            .draw()?;
        for (place, curve) in self.curves.iter().enumerate() {
            let style = PALETTE[place % PALETTE.len()].stroke_width(1 + u32::from(named));
            let row = 60 + 26 * place as i32;
            let key = vec![(0, row), (34, row)];
            if let Some((dash, gap)) = DASHES[place % DASHES.len()].filter(|_| named) {
                chart.draw_series(DashedLineSeries::new(curve.points.iter().copied(), dash, gap, style))?;
                legend.draw(&plotters::element::DashedPathElement::new(key, dash, gap, style))?;
            } else {
                chart.draw_series(LineSeries::new(curve.points.iter().copied(), style))?;
                named.then(|| legend.draw(&PathElement::new(key, style))).transpose()?;
            }
            curve.name.iter().try_for_each(|name| {
                legend.draw(&Text::new(printable(name), (42, row - 6), ("sans-serif", 16)))
            })?;
        }
        Ok(())
    }
}
