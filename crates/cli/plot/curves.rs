//! Charts of consensus iterations.

use anyhow::Result;
use fdc::{Comparison, Speed};
use fdc_sim::{Averaging, Quantizer, Settings};

use super::{Chart, Curve, charts};
use crate::cli::report::word;

/// More points or curves than these add bytes to a picture, and nothing to see.
const POINTS: usize = 150;
const NODES: usize = 100;
/// Bounds the work of one curve, in visits to entries of W.
const WORK: usize = 500_000_000;
/// A step of time is this share of the time in which the fastest mode decays.
const SHORT: f64 = 0.05;

/// Each method's error against steps, from one random start, until the slowest should have met the accuracy.
///
/// Under connectivity it is that of dx/dt = −M⁻¹Lx against time, in steps too short for any mode to overshoot.
pub(crate) fn errors(comparison: &Comparison) -> Result<String> {
    let greatest = |speed: &Speed| Some(speed.figures.lambda2? * speed.figures.condition?);
    let tick = comparison
        .methods
        .iter()
        .filter_map(greatest)
        .reduce(f64::max)
        .map_or(1.0, |greatest| SHORT / greatest);
    let in_ticks = |speed: &Speed| fdc::steps(1.0 - tick * speed.figures.lambda2?, comparison.accuracy);
    let needed = || comparison.methods.iter().filter_map(|speed| speed.steps.or(in_ticks(speed)));
    let steps =
        needed().max().unwrap_or(50).min(needed().min().unwrap_or(50).saturating_mul(4)).max(4) as usize;
    let floor = comparison.accuracy.max(1e-14).log10().floor();
    let curve = |speed: &Speed| {
        let (matrix, masses) = (speed.weights.iteration(tick), speed.weights.network().masses());
        let averaging = Averaging { masses: masses.as_deref(), ..(&matrix).into() };
        let steps = steps.min(WORK / matrix.nnz());
        let mut points: Vec<(f64, f64)> = Vec::new();
        for (step, error) in
            fdc_sim::errors(averaging, 1).take(steps + 1).enumerate().step_by(steps.div_ceil(POINTS).max(1))
        {
            points.push((tick * step as f64, error.log10().max(floor).min(3.0)));
            if !(floor..3.0).contains(&error.log10()) {
                break;
            }
        }
        let lambda2 =
            speed.figures.lambda2.map_or(String::new(), |lambda2| format!(", λ₂ = {}", lambda2 as f32));
        Curve {
            name: Some(format!(
                "{}{lambda2}{}",
                speed.name,
                if speed.feasible { "" } else { " (infeasible)" }
            )),
            points,
        }
    };
    let (title, curves) =
        ("Consensus from one random start".into(), comparison.methods.iter().map(curve).collect());
    charts(&[Chart {
        title,
        x_label: if comparison.optimum.problem.has_slem() { "steps" } else { "time" },
        y_label: "error, relative to the start",
        powers: true,
        curves,
    }])
}

/// The nodes' states in the first trial: one chart for each name, iteration and setting.
pub(crate) fn states(runs: &[(String, Averaging, Settings)]) -> Result<String> {
    let chart = |(name, averaging, settings): &(String, Averaging, Settings)| {
        let matrix = averaging.matrix;
        let nodes: Vec<_> = (0..matrix.rows()).step_by(matrix.rows().div_ceil(NODES)).collect();
        let states = fdc_sim::trajectory(*averaging, settings, &nodes, 4 * POINTS);
        let curve = |place: usize| Curve {
            name: None,
            points: states.iter().map(|(step, values)| (*step as f64, values[place])).collect(),
        };
        let levels = if settings.quantizer == Quantizer::Exact {
            String::new()
        } else {
            format!(", {} bits", settings.bits)
        };
        let title = format!(
            "{name}, {}{levels}: {} of {} nodes",
            word(&settings.quantizer),
            nodes.len(),
            matrix.rows()
        );
        Chart {
            title,
            x_label: "iterations",
            y_label: "state of each node",
            powers: false,
            curves: (0..nodes.len()).map(curve).collect(),
        }
    };
    charts(&runs.iter().map(chart).collect::<Vec<_>>())
}
