//! Figures and tables for people.

use fdc::{Conjecture, Figures, Network, Problem, Solution, Status, Weights};
pub(crate) use fdc_graph::counted;
use serde::Serialize;

/// Summaries count the steps that shrink the error by this factor.
pub(crate) const MILLIONFOLD: f64 = 1e-6;

/// What a certificate of infeasibility proves.
pub(crate) const CONFLICT: &str = "no weights keep the limits and converge";

/// Enough decimals to show a few digits of the gap 1 − SLEM.
fn decimals(slem: f64) -> usize {
    (5.0 - (1.0 - slem).abs().log10()).clamp(9.0, 15.0) as usize
}

pub(crate) fn slem(value: f64) -> String {
    format!("{value:.*}", decimals(value))
}

/// Enough decimals to show seven digits of λ₂.
fn lambda2_decimals(value: f64) -> usize {
    (6.0 - value.abs().log10().floor()).clamp(9.0, if value == 0.0 { 9.0 } else { 60.0 }) as usize
}

/// A SLEM, or under connectivity a λ₂.
pub(crate) fn figure(problem: Problem, value: f64) -> String {
    if problem.has_slem() { slem(value) } else { format!("{value:.*}", lambda2_decimals(value)) }
}

/// That figure of a solution's weights.
pub(crate) fn achieved(solution: &Solution) -> f64 {
    solution.figures.lambda2.unwrap_or(solution.slem)
}

/// What that figure is called.
pub(crate) fn name(problem: Problem) -> &'static str {
    if problem.has_slem() { "SLEM" } else { "λ₂" }
}

/// A solution's weights, unless the limits conflict.
pub(crate) fn weights(solution: &Solution) -> Option<&Weights> {
    (solution.status != Status::Infeasible).then_some(&solution.weights)
}

/// The lines about the entries of W, or of the Laplacian, and about momentum.
pub(crate) fn figures(figures: &Figures) -> Vec<String> {
    let of_w = figures.least_self_weight.zip(figures.least_eigenvalue).map(|(own, eigenvalue)| {
        let negative = figures
            .negative_self_weights
            .filter(|&count| count > 0)
            .map(|count| format!(" ({count} negative)"));
        // Adding zero turns −0 into 0.
        let [own, eigenvalue] = [own, eigenvalue].map(|value| (1e4 * value).round() / 1e4 + 0.0);
        line(
            "W",
            format!("least self-weight {own}{}, least eigenvalue {eigenvalue}", negative.unwrap_or_default()),
        )
    });
    let edges = figures.negative_edges.zip(figures.unused_edges);
    let edges =
        edges.map(|(negative, unused)| line("edges", format!("{negative} negative, {unused} unused")));
    let momentum = figures.condition.zip(figures.momentum).zip(figures.momentum_rate).map(
        |((condition, momentum), rate)| {
            line(
                "momentum",
                format!(
                    "{momentum:.6} for κ = {condition:.4}, at the rate {rate:.6}; steps: {}",
                    steps(rate)
                ),
            )
        },
    );
    [of_w, edges, momentum].into_iter().flatten().collect()
}

/// A decimal that is still a bound: below the value for the direction −1, above it for 1.
fn outwards(value: f64, direction: f64, places: usize) -> String {
    // With this many places a float's expansion is exact, so cutting it rounds towards zero.
    let exact = format!("{value:.1100}");
    let (cut, rest) = exact.split_at(exact.len() - 1100 + places);
    if rest.bytes().all(|digit| digit == b'0') || (direction < 0.0) == (value > 0.0) {
        return cut.into();
    }
    let mut digits: Vec<u8> = cut.into();
    let raised = digits.iter_mut().rev().filter(|byte| byte.is_ascii_digit()).any(|digit| {
        *digit = if *digit == b'9' { b'0' } else { *digit + 1 };
        *digit != b'0'
    });
    format!("{}{}", if raised { "" } else { "1" }, String::from_utf8_lossy(&digits))
}

/// Proven bounds, rounded outwards so that the printed ones are proven too. Neither is negative.
pub(crate) fn bracket(lower: f64, upper: f64) -> String {
    bracket_for(Problem::Fdla, lower, upper)
}

/// The same for the figure of any problem.
pub(crate) fn bracket_for(problem: Problem, lower: f64, upper: f64) -> String {
    let places = if problem.has_slem() { decimals } else { lambda2_decimals };
    format!("[{}, {}]", outwards(lower, -1.0, places(lower)), outwards(upper, 1.0, places(upper)))
}

/// The figures that are better than a proven bound on the best one, which is rounded so that it stays one.
pub(crate) fn beyond(problem: Problem, bound: f64) -> String {
    match problem.has_slem() {
        true => format!("a SLEM under {}", outwards(bound, -1.0, decimals(bound))),
        false => format!("a λ₂ over {}", outwards(bound, 1.0, lambda2_decimals(bound))),
    }
}

/// Two significant digits, rounded up.
pub(crate) fn two_digits(value: f64) -> String {
    let nearest: f64 = format!("{value:.1e}").parse().unwrap_or(value);
    let value = if nearest < value { nearest + 10f64.powf(value.log10().floor() - 1.0) } else { nearest };
    if value >= 1e-4 {
        format!("{value:.*}", (1.0 - value.log10().floor()).max(0.0) as usize)
    } else {
        format!("{value:.1e}")
    }
}

/// A solution's bracket, with all of its digits.
pub(crate) fn bracket_of(solution: &Solution) -> String {
    match &solution.digits {
        Some(digits) => format!("[{}, {}]", digits.lower, digits.upper),
        None if solution.status == Status::Infeasible => "no range, since the limits conflict".into(),
        None => bracket_for(solution.problem, solution.lower, solution.upper),
    }
}

/// The same, as the lines of a summary.
pub(crate) fn proven(subject: &str, solution: &Solution) -> Vec<String> {
    match &solution.digits {
        Some(digits) => proven_exactly(subject, &digits.lower, &digits.upper),
        None if solution.status == Status::Infeasible => vec![line("proven", CONFLICT)],
        None => vec![line("proven", format!("{subject} is in {}", bracket_of(solution)))],
    }
}

/// Long bounds stand one above the other, so that the eye finds where they part.
pub(crate) fn proven_exactly(subject: &str, lower: &str, upper: &str) -> Vec<String> {
    vec![
        line("proven", format!("{subject} is")),
        line("", format!("at least {lower}")),
        line("", format!("at most  {upper}")),
    ]
}

/// What a number seems to be, if anything.
pub(crate) fn conjecture(value: &Conjecture) -> Option<String> {
    let root = format!("a root of {}", value.root_of.as_ref()?);
    Some(match &value.exact {
        Some(fraction) if !fraction.contains('√') => fraction.clone(),
        Some(exact) => format!("{exact}, {root}"),
        None => root,
    })
}

pub(crate) fn steps(slem: f64) -> String {
    fdc::steps(slem, MILLIONFOLD).map_or("does not converge".into(), |steps| steps.to_string())
}

pub(crate) fn size(network: &Network) -> String {
    size_of(network, network.edge_count())
}

/// The size of a graph that has this network's nodes, and so many edges.
pub(crate) fn size_of(network: &Network, edges: usize) -> String {
    let masses = if network.masses().is_some() { " with masses" } else { "" };
    format!("{}{masses}, {}", counted(network.node_count(), "node"), counted(edges, "edge"))
}

/// The word that stands for a value in JSON.
pub(crate) fn word(value: &impl Serialize) -> String {
    serde_json::to_value(value).ok().and_then(|value| value.as_str().map(String::from)).unwrap_or_default()
}

/// The value that a word stands for in JSON.
pub(crate) fn from_word<T: serde::de::DeserializeOwned>(word: String) -> serde_json::Result<T> {
    serde_json::from_value(word.into())
}

/// A labelled line of a summary.
pub(crate) fn line(label: &str, text: impl std::fmt::Display) -> String {
    format!("{label:<10} {text}")
}

/// Lines with their columns aligned at the left.
pub(crate) fn table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Vec<String> {
    let rows: Vec<_> = [header.map(String::from)].into_iter().chain(rows).collect();
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    rows.iter()
        .map(|row| row.iter().zip(widths).map(|(cell, width)| format!("{cell:<width$}  ")).collect())
        .collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn printed_bounds_are_rounded_outwards() {
        // The float 0.3 is a little under three tenths, and 0.1 a little over one.
        assert_eq!(super::bracket(0.3, 0.1), "[0.299999999, 0.100000001]");
        assert_eq!(super::bracket(0.0, 0.5), "[0.000000000, 0.500000000]");
        assert_eq!(super::bracket(1e-12, 9.9999999999), "[0.000000000, 10.000000000]");
    }

    #[test]
    fn shares_are_rounded_up() {
        assert_eq!([0.4101, 0.995, 12.0, 3.01e-7].map(super::two_digits), ["0.42", "1.0", "12", "3.1e-7"]);
    }
}
