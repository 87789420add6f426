//! The built-in families as family files, so that a spec with a range can be proven.

use fdc_graph::family::{Core, Family, Shape, Star};

/// The indices and the links of a family. A link may have a weight, which is a guess.
#[derive(Default)]
struct Sketch {
    indices: Vec<(&'static str, &'static str)>,
    links: Vec<(String, Option<&'static str>)>,
}

/// The text of a family file that has the graphs of a built-in family, and claims nothing. For a star there is a second,
/// with the weights of Jafarizadeh and Jamalipour. `parameters` are the numbers of its spec, each with its range.
pub fn built_in(
    family: &Family,
    name: &str,
    parameters: &[(&str, String)],
) -> Option<(String, Option<String>)> {
    let (sketch, pair) = (Sketch::of(family)?, |name: &str, range: &str| format!("{name} = {range:?}"));
    let parameters: Vec<_> = parameters.iter().map(|(name, range)| pair(name, range)).collect();
    let indices: Vec<_> = sketch.indices.iter().map(|(name, range)| pair(name, range)).collect();
    let head = format!(
        "version = 1\nname = {name:?}\nparameters = {{ {} }}\nindices = {{ {} }}\n",
        parameters.join(", "),
        indices.join(", ")
    );
    let text = |has_weights: bool| {
        sketch.links.iter().fold(head.clone(), |text, (link, weight)| {
            let weight = weight.filter(|_| has_weights).map(|weight| format!("weight = {weight:?}\n"));
            format!("{text}\n[[edge]]\nlink = {link:?}\n{}", weight.unwrap_or_default())
        })
    };
    Some((text(false), sketch.links.iter().any(|link| link.1.is_some()).then(|| text(true))))
}

impl Sketch {
    fn of(family: &Family) -> Option<Self> {
        let plain = |indices: &[_], links: &[&str]| Some(Self::default().with(indices, links, None));
        match family {
            Family::Star(star) => Self::star(star),
            Family::Path { .. } => plain(&[("i", "2..n")], &["node[i - 1] -- node[i]"]),
            Family::Cycle { .. } => plain(&[("i", "1..n")], &["node[i] -- node[mod(i, n) + 1]"]),
            Family::Complete { .. } => plain(&[("i", "1..n"), ("j", "1..n")], &["node[i] -- node[j]"]),
            Family::Bipartite { .. } => plain(&[("i", "1..a"), ("j", "1..b")], &["left[i] -- right[j]"]),
            Family::Wheel { .. } => {
                plain(&[("i", "1..n - 1")], &["hub -- rim[i]", "rim[i] -- rim[mod(i, n - 1) + 1]"])
            }
            Family::Barbell { .. } => plain(
                &[("bell", "1..2"), ("i", "2..n"), ("j", "2..n")],
                &["gate[1] -- gate[2]", "gate[bell] -- inner[bell, i]", "inner[bell, i] -- inner[bell, j]"],
            ),
            Family::Hypercube { .. } => plain(
                &[("v", "0..2^d - 1"), ("bit", "1..d")],
                &["node[v] -- node[v - mod(v, 2^bit) + mod(v + 2^(bit - 1), 2^bit)]"],
            ),
            Family::Grid { .. } => plain(
                &[("i", "1..rows"), ("j", "1..cols"), ("a", "2..rows"), ("b", "2..cols")],
                &["node[i, b - 1] -- node[i, b]", "node[a - 1, j] -- node[a, j]"],
            ),
            Family::Torus { .. } => plain(
                &[("i", "1..rows"), ("j", "1..cols")],
                &["node[i, j] -- node[i, mod(j, cols) + 1]", "node[i, j] -- node[mod(i, rows) + 1, j]"],
            ),
            _ => None,
        }
    }

    fn with(
        mut self,
        indices: &[(&'static str, &'static str)],
        links: &[&str],
        weight: Option<&'static str>,
    ) -> Self {
        self.indices.extend(indices);
        self.links.extend(links.iter().map(|link| (link.to_string(), weight)));
        self
    }

    fn star(Star { core, shape, .. }: &Star) -> Option<Self> {
        let branches = Self::default().with(&[("i", "1..n")], &[], None);
        let (core, tail) = match core {
            Core::Clique => {
                (branches.with(&[("h", "1..n")], &["tail[i, 0] -- tail[h, 0]"], Some("1/n")), "1..m")
            }
            Core::Centres(1) => (branches.with(&[], &["centre -- tail[i, 1]"], Some("2/(n + 2)")), "2..m"),
            Core::Centres(_) => {
                (branches.with(&[("c", "1..k")], &["centre[c] -- tail[i, 1]"], Some("2/(n + 2*k)")), "2..m")
            }
        };
        let star = core.with(&[("j", tail)], &["tail[i, j - 1] -- tail[i, j]"], Some("1/2"));
        let (stem, clique) = ("tail[i, m] -- end[i, a]", "end[i, a] -- end[i, b]");
        Some(match shape {
            None => star,
            Some(Shape::Palm(_)) => star.with(&[("a", "1..q")], &[stem], None),
            Some(Shape::Lollipop(_)) => star.with(&[("a", "2..q"), ("b", "2..q")], &[stem, clique], None),
            Some(Shape::SemiComplete(_)) => {
                star.with(&[("a", "1..q"), ("b", "1..q")], &[stem, clique, "end[i, a] -- far[i]"], None)
            }
            Some(Shape::Ladder(_)) => star.with(
                &[("a", "1..2"), ("b", "1..2"), ("r", "1..q"), ("t", "2..q")],
                &[
                    "tail[i, m] -- rail[i, a, 1]",
                    "rail[i, a, r] -- rail[i, b, r]",
                    "rail[i, a, t - 1] -- rail[i, a, t]",
                    "rail[i, a, q] -- far[i]",
                ],
                None,
            ),
            Some(Shape::Graph(..)) => return None,
        })
    }
}
