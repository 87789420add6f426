//! Draws a network, with width for weight and a second colour for negative weights.

use anyhow::{Result, ensure};
use fdc::Weights;
use fdc_formats::write::markup;
use plotters::style::RGBColor;

use super::labels::{Room, Spot};
use super::{PALETTE, layout};
use crate::cli::terminal::printable;

const MOST_NODES: usize = 20_000;
const MOST_EDGES: usize = 200_000;
/// Past these, names and weights would cover the graph. They remain as tooltips.
const NAMED_NODES: usize = 60;
const LABELLED_EDGES: usize = 32;
const MARGIN: f64 = 80.0;
const LEGEND_HEIGHT: f64 = 50.0;
/// A weight below this share of the largest is drawn as zero.
const NEGLIGIBLE: f64 = 1e-4;

/// Pairs of nodes to highlight, which need not be edges, and what the legend calls them.
#[derive(Default)]
pub(crate) struct Marks {
    pub(crate) label: &'static str,
    pub(crate) links: Vec<(usize, usize)>,
}

pub(crate) fn check_size(nodes: usize, edges: usize) -> Result<()> {
    ensure!(
        nodes <= MOST_NODES && edges <= MOST_EDGES,
        "a picture has a limit of {MOST_NODES} nodes and {MOST_EDGES} edges; use .graphml with a graph viewer"
    );
    Ok(())
}

struct Canvas {
    svg: String,
    /// The largest weight, and the width that it is drawn with.
    heaviest: f64,
    widest: f64,
}

impl Canvas {
    fn new(side: f64, weights: &[f64], widest: f64) -> Self {
        let (width, height) = (side + 2.0 * MARGIN, side + 2.0 * MARGIN + LEGEND_HEIGHT);
        let svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"sans-serif\" font-size=\"13\" \
             stroke-linecap=\"round\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
        );
        let heaviest = weights.iter().map(|weight| weight.abs()).reduce(f64::max).unwrap_or(1.0);
        let mut canvas = Self { svg, heaviest: heaviest.max(f64::MIN_POSITIVE), widest };
        canvas.legend(height - LEGEND_HEIGHT / 2.0, weights);
        canvas
    }

    fn node(&mut self, [x, y]: [f64; 2], radius: f64, name: &str) {
        self.svg += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" fill=\"#222\"><title>{}</title></circle>\n",
            text(name)
        );
    }

    fn edge(&mut self, from: [f64; 2], to: [f64; 2], weight: f64, tooltip: &str) {
        let RGBColor(red, green, blue) = PALETTE[usize::from(weight < 0.0)];
        let stroke = match weight.abs() / self.heaviest {
            share if share < NEGLIGIBLE => r##"stroke="#999" stroke-dasharray="2 4""##.into(),
            share => format!(
                r##"stroke="#{red:02x}{green:02x}{blue:02x}" stroke-width="{:.2}""##,
                (share * self.widest).max(0.8)
            ),
        };
        self.line(from, to, &stroke, tooltip);
    }

    /// A band that is wider than any edge, to lie under one.
    fn mark(&mut self, from: [f64; 2], to: [f64; 2], tooltip: &str) {
        let (RGBColor(red, green, blue), width) = (PALETTE[4], self.widest + 8.0);
        let stroke =
            format!(r##"stroke="#{red:02x}{green:02x}{blue:02x}" stroke-width="{width:.2}" opacity="0.6""##);
        self.line(from, to, &stroke, tooltip);
    }

    fn line(&mut self, [x1, y1]: [f64; 2], [x2, y2]: [f64; 2], stroke: &str, tooltip: &str) {
        self.svg += &format!(
            r#"<line x1="{x1:.1}" y1="{y1:.1}" x2="{x2:.1}" y2="{y2:.1}" {stroke}><title>{}</title></line>"#,
            text(tooltip)
        );
        self.svg.push('\n');
    }

    fn write(&mut self, [x, y]: [f64; 2], anchor: &str, colour: &str, label: &str) {
        self.svg += &format!(
            "<text x=\"{x:.1}\" y=\"{:.1}\" text-anchor=\"{anchor}\" fill=\"{colour}\">{}</text>\n",
            y + 4.5,
            text(label)
        );
    }

    /// Text on a white plate, so that it can be read over lines. Without a spot there is only the tooltip.
    fn label(&mut self, spot: Option<Spot>, colour: &str, label: &str) {
        let Some(Spot { centre, half }) = spot else { return };
        let [x, y, width, height] = [centre[0] - half[0], centre[1] - half[1], 2.0 * half[0], 2.0 * half[1]];
        self.svg += &format!(
            r#"<rect x="{x:.1}" y="{y:.1}" width="{width}" height="{height}" rx="5" fill="white" opacity="0.88"/>"#
        );
        self.write(centre, "middle", colour, label);
    }

    fn labels(&mut self, weights: &Weights, points: &[[f64; 2]], radius: f64) {
        let (network, mut room) = (weights.network(), Room::around(points, radius));
        for (node, name) in network.names().enumerate() {
            let ends = network.edges().filter(|&(u, v)| u == node || v == node);
            let neighbours: Vec<_> = ends.map(|(u, v)| points[u + v - node]).collect();
            let name: String = name.chars().take(16).collect();
            self.label(room.beside_node(&name, (points[node], radius), &neighbours), "#222", &name);
        }
        if network.edge_count() > LABELLED_EDGES {
            return;
        }
        for ((u, v), &weight) in network.edges().zip(weights.values()) {
            let shown = short(if weight.abs() < NEGLIGIBLE * self.heaviest { 0.0 } else { weight });
            self.label(room.on_edge(&shown, points[u], points[v]), "#004a73", &shown);
        }
    }

    fn legend(&mut self, y: f64, weights: &[f64]) {
        let most_negative = weights.iter().copied().fold(0.0, f64::min);
        let mut keys = vec![self.heaviest, self.heaviest / 4.0];
        keys.extend((most_negative <= -NEGLIGIBLE * self.heaviest).then_some(most_negative));
        keys.extend(weights.iter().any(|weight| weight.abs() < NEGLIGIBLE * self.heaviest).then_some(0.0));
        self.write([20.0, y], "start", "#222", "edge weight");
        for (weight, x) in keys.into_iter().zip((120..).step_by(115).map(f64::from)) {
            self.edge([x, y], [x + 36.0, y], weight, "");
            self.write([x + 46.0, y], "start", "#222", &short(weight));
        }
    }
}

fn text(name: &str) -> String {
    markup(&printable(name))
}

fn short(weight: f64) -> String {
    if weight == 0.0 || weight.abs() >= 0.01 {
        ((weight * 1e3).round() / 1e3).to_string()
    } else {
        format!("{weight:.1e}")
    }
}

pub(crate) fn network(weights: &Weights) -> String {
    marked(weights, &Marks::default())
}

pub(crate) fn marked(weights: &Weights, marks: &Marks) -> String {
    let (network, values) = (weights.network(), weights.values());
    let (names, root): (Vec<_>, _) = (network.names().collect(), (network.node_count() as f64).sqrt());
    let side = (110.0 * root).clamp(480.0, 1200.0);
    let points: Vec<_> =
        layout::positions(network).iter().map(|point| point.map(|x| MARGIN + side * x)).collect();
    let mut canvas = Canvas::new(side, values, (90.0 / root).clamp(2.0, 8.0));
    for &(u, v) in &marks.links {
        canvas.mark(points[u], points[v], &format!("{} – {}: {}", names[u], names[v], marks.label));
    }
    if !marks.links.is_empty() {
        canvas.mark([side, 24.0], [side + 36.0, 24.0], "");
        canvas.write([side + 52.0, 24.0], "start", "#222", marks.label);
    }
    // Negative weights go last, so that they lie on top.
    let mut edges: Vec<_> = network.edges().zip(values.iter().copied()).collect();
    edges.sort_by_key(|edge| edge.1 < 0.0);
    for &((u, v), weight) in &edges {
        canvas.edge(points[u], points[v], weight, &format!("{} – {}: {weight}", names[u], names[v]));
    }
    let radius = (55.0 / root).clamp(1.0, 6.0);
    points.iter().zip(&names).for_each(|(&point, name)| canvas.node(point, radius, name));
    if names.len() <= NAMED_NODES {
        canvas.labels(weights, &points, radius);
    }
    if let Some(lambda2) = weights.is_laplacian().then(|| weights.figures().ok()?.lambda2).flatten() {
        canvas.write([20.0, 24.0], "start", "#222", &format!("λ₂ = {}", lambda2 as f32));
    }
    canvas.svg + "</svg>\n"
}
