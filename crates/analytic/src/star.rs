//! The symmetric, CCS and KCS stars, with plain tails or with shapes at their ends.

use std::f64::consts::FRAC_PI_2;

use fdc_graph::family::{Core, EdgeKind, Shape, Star, pairs};

use crate::chain::{self, Segment};
use crate::classic;
use crate::form::{Class, ClosedForm, Declined, versine};

pub(crate) fn closed_form(star: &Star) -> Result<ClosedForm, Declined> {
    let plain = star.shape.is_none();
    match star.core {
        Core::Centres(k) if plain && star.m == 1 => return Ok(classic::bipartite(k, star.n, EdgeKind::Core)),
        Core::Centres(1) | Core::Clique if plain && star.n == 1 => return Ok(lone_tail(star)),
        _ if star.n == 1 => return Err(Declined::OutOfRange("the formulas need n ≥ 2 branches".into())),
        _ => {}
    }
    let (shape_classes, _) = shape(star).ok_or(Declined::Unknown)?;
    let gap = versine(angle(star).ok_or(Declined::Unknown)?);
    match star.core {
        Core::Centres(k) if !meets_remark_2(star.n, k, gap) && plain => Ok(many_centres(star.n, star.m, k)),
        Core::Centres(k) if !meets_remark_2(star.n, k, gap) => {
            let most = k_max(star).map_or(String::new(), |most| format!(", so k ≤ {most}"));
            Err(Declined::OutOfRange(format!(
                "with a branch shape the formula needs (2k − n)/(2k + n) ≤ SLEM{most}"
            )))
        }
        _ => {
            let tail =
                Class::exact(EdgeKind::Tail, u128::from(star.n) * u128::from(tail_edges(star)), 1u8, 2u8);
            Ok(ClosedForm::new(
                gap,
                [core_class(star), tail].into_iter().chain(shape_classes),
                equation(star),
            ))
        }
    }
}

/// The weight that (3), (6) or (9) gives to the core's edges, whether or not it is optimal.
pub fn core_weight(star: &Star) -> f64 {
    core_class(star).weight
}

fn core_class(star: &Star) -> Class {
    match star.core {
        Core::Centres(k) => {
            Class::exact(EdgeKind::Core, u128::from(star.n) * u128::from(k), 2u8, star.n + 2 * k)
        }
        Core::Clique => Class::exact(EdgeKind::Core, pairs(star.n), 1u8, star.n),
    }
}

fn tail_edges(star: &Star) -> u64 {
    if star.core == Core::Clique { star.m } else { star.m - 1 }
}

fn lone_tail(star: &Star) -> ClosedForm {
    let half = |kind, count: u64| Class::exact(kind, count.into(), 1u8, 2u8);
    let classes = [half(EdgeKind::Core, star.m - tail_edges(star)), half(EdgeKind::Tail, tail_edges(star))];
    ClosedForm::new(
        classic::path_gap(star.m + 1),
        classes,
        "SLEM = cos(π/(m + 1)): with n = 1 the graph is a path",
    )
}

fn equation(star: &Star) -> &'static str {
    match star.core {
        _ if star.shape.is_some() => {
            "SLEM = the largest eigenvalue of one branch, with the core held at zero"
        }
        Core::Clique => "SLEM = cos(π/(2m + 2))",
        Core::Centres(1) => {
            "SLEM = cos θ, with θ the smallest root of (n − 2) cos((m − ½)θ) = (n + 2) cos((m + ½)θ)"
        }
        Core::Centres(_) => {
            "SLEM = cos θ, with θ the smallest root of ((n + 2k) cos θ − n) sin mθ = 2k sin (m − 1)θ"
        }
    }
}

/// The weights in the branch's shape, and the chain that it makes, from the far end. `None` for any other graph.
fn shape(star: &Star) -> Option<(Vec<Class>, Vec<Segment>)> {
    let class = |kind, each: u128, above: u64, below: u128| {
        Class::exact(kind, u128::from(star.n) * each, above, below)
    };
    let step = |mass: u64, above: u64, below: u64| Segment::Step {
        mass: mass as f64,
        conductance: above as f64 / below as f64,
    };
    let wide = u128::from;
    Some(match star.shape {
        None => (Vec::new(), Vec::new()),
        Some(Shape::Palm(q)) => {
            (vec![class(EdgeKind::Leaf, wide(q), 1, wide(q + 1))], vec![step(q, q, q + 1)])
        }
        Some(Shape::Lollipop(q)) => {
            (vec![class(EdgeKind::Clique, pairs(q), 1, wide(q))], vec![step(q - 1, q - 1, q)])
        }
        Some(Shape::SemiComplete(q)) => (
            vec![
                class(EdgeKind::Link, wide(2 * q), 1, wide(q + 1)),
                class(EdgeKind::Clique, pairs(q), q - 1, wide(q) * wide(q + 1)),
            ],
            vec![step(1, q, q + 1), step(q, q, q + 1)],
        ),
        Some(Shape::Ladder(q)) => (
            vec![
                class(EdgeKind::Link, 4, 1, 3),
                class(EdgeKind::Rail, wide(2 * q - 2), 1, 2),
                class(EdgeKind::Rung, wide(q), 0, 1),
            ],
            vec![step(1, 2, 3), Segment::Run { steps: q - 1, mass: 2.0 }, step(2, 2, 3)],
        ),
        Some(Shape::Graph(..)) => return None,
    })
}

/// θ, where cos θ is the largest eigenvalue of W₁ at the paper's weights.
pub(crate) fn angle(star: &Star) -> Option<f64> {
    let conductance = match star.core {
        Core::Centres(k) => 2.0 * k as f64 / (star.n as f64 + 2.0 * k as f64),
        Core::Clique => 1.0,
    };
    let inner =
        [Segment::Run { steps: tail_edges(star), mass: 1.0 }, Segment::Step { mass: 1.0, conductance }];
    Some(chain::smallest_root(&[&shape(star)?.1[..], &inner].concat()))
}

/// (2k − n)/(2k + n) ≤ SLEM, in terms of the gap. One centre has no such eigenvalue.
fn meets_remark_2(n: u64, k: u64, gap: f64) -> bool {
    k == 1 || gap <= 2.0 * n as f64 / (2.0 * k as f64 + n as f64)
}

/// The most centres for which (9) is optimal with these branches.
///
/// It is `None` for CCS, for n = 1, and past 10¹⁴, where floats cannot tell neighbouring k apart.
pub fn k_max(star: &Star) -> Option<u64> {
    (star.core != Core::Clique && star.n >= 2).then_some(())?;
    // Here the condition holds with equality, which rounding would decide either way.
    if star.m == 1 && star.shape.is_none() {
        return Some(star.n);
    }
    let holds = |k| {
        Some(meets_remark_2(star.n, k, versine(angle(&Star { core: Core::Centres(k), ..star.clone() })?)))
    };
    let (mut low, mut high) = (1u64, 100_000_000_000_000);
    (!holds(high)?).then_some(())?;
    while high - low > 1 {
        let middle = low.midpoint(high);
        if holds(middle)? { low = middle } else { high = middle }
    }
    Some(low)
}

/// KCS past k_max. The centres' eigenvalue fixes w₁ = (1 − s)/n. Then λmax(W₁) = s and λmin(W₀) = −s
/// each give 1/w₂, and s = cos θ makes the two equal. With ρ = k/n, g = 1 − s and p = m − 1:
///
/// ```text
/// 1/w₂ = 1 + cot pθ · cot(θ/2) − 1/(g(ρ − 1)) = 1 − cot pθ · tan(θ/2) + 2s/((1 + s)(2s − ρg))
/// ```
///
/// Times g, their difference falls from θ = 0 to its first pole, so it has one root there.
fn many_centres(n: u64, m: u64, k: u64) -> ClosedForm {
    let (p, ratio, excess) = ((m - 1) as f64, k as f64 / n as f64, (k - n) as f64 / n as f64);
    let theta = chain::bisect(|theta| {
        let (gap, s) = (versine(theta), theta.cos());
        let room = 2.0 * s - ratio * gap;
        p * theta < FRAC_PI_2
            && room > 0.0
            && 2.0 * (theta / 2.0).tan() / (p * theta).tan()
                > 1.0 / excess + 2.0 * s * gap / ((1.0 + s) * room)
    });
    let gap = versine(theta);
    let inner = 1.0 / (1.0 + ((theta / 2.0).tan() * (p * theta).tan()).recip() - (gap * excess).recip());
    let classes = [
        Class::real(EdgeKind::Core, u128::from(n) * u128::from(k), gap / n as f64),
        Class::real(EdgeKind::InnerTail, n.into(), inner),
        Class::exact(EdgeKind::Tail, u128::from(n) * u128::from(m - 2), 1u8, 2u8),
    ];
    ClosedForm::new(
        gap,
        classes,
        "past k_max: w₁ = (1 − s)/n, and w₂ and the SLEM s solve λmax(W₁) = s and λmin(W₀) = −s",
    )
}
