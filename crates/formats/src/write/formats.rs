//! The syntax of each format that is written.

use std::io::{self, Write};

use npyz::WriterBuilder;

use super::escape::{escape, markup};
use crate::syntax::mat;
use crate::syntax::quoting::cell;
use crate::{Format, Network};

/// The weights to be written.
#[derive(Clone, Copy, Debug, Default)]
pub struct Weighting<'a> {
    /// The symmetric weight of each edge.
    pub values: &'a [f64],
    /// The same as decimals, with more digits than a double has. Lists hold these, and matrices the doubles.
    pub written: Option<&'a [String]>,
    /// The diagonal of M, with which a matrix holds W = I − M⁻¹L.
    pub masses: Option<&'a [f64]>,
    /// Whether a matrix holds the Laplacian L in place of W.
    pub is_laplacian: bool,
}

pub(super) fn encode(network: &Network, weights: Option<Weighting>, format: Format) -> io::Result<Vec<u8>> {
    let mut writer = Writer { network, weights, out: Vec::new() };
    match format {
        Format::Csv => writer.edge_list(','),
        Format::EdgeList => writer.edge_list(' '),
        Format::Matrix => writer.matrix(),
        Format::AdjacencyList => writer.adjacency_list(),
        Format::MatrixMarket => writer.matrix_market(),
        Format::Npy => writer.npy(),
        Format::Gml => writer.gml(),
        Format::GraphMl => writer.graphml(),
        Format::Json => writer.json(),
        Format::Dot => writer.dot(),
        Format::Pajek => writer.pajek(),
        Format::Dimacs => writer.dimacs(),
        Format::Graph6 => writer.graph6(),
        Format::Sparse6 => writer.sparse6(),
        Format::Mat => return Ok(writer.mat()),
        _ => Err(io::ErrorKind::Unsupported.into()),
    }?;
    Ok(writer.out)
}

struct Writer<'a> {
    network: &'a Network,
    weights: Option<Weighting<'a>>,
    out: Vec<u8>,
}

impl<'a> Writer<'a> {
    fn edges(&self) -> impl Iterator<Item = (usize, usize, Option<String>)> + use<'a> {
        let weights = self.weights;
        let text = |weights: Weighting, edge: usize| match weights.written {
            Some(written) => written[edge].clone(),
            None => format!("{:?}", weights.values[edge]),
        };
        let edges = self.network.edges().enumerate();
        edges.map(move |(edge, (u, v))| (u, v, weights.map(|weights| text(weights, edge))))
    }

    /// A node's row of W, of L, or of the adjacency matrix, as (column, entry).
    fn row(&self, node: usize) -> Vec<(usize, f64)> {
        let links = self.network.incident(node);
        let Some(Weighting { values, masses, is_laplacian, .. }) = self.weights else {
            return links.map(|(other, _)| (other, 1.0)).collect();
        };
        let (divisor, sum) =
            if is_laplacian { (-1.0, 0.0) } else { (masses.map_or(1.0, |masses| masses[node]), 1.0) };
        let mut row: Vec<_> = links.map(|(other, edge)| (other, values[edge] / divisor)).collect();
        row.push((node, sum - row.iter().map(|entry| entry.1).sum::<f64>()));
        row
    }

    fn edge_list(&mut self, separator: char) -> io::Result<()> {
        let names: Vec<_> = self.network.names().map(cell).collect();
        match (self.weights, separator) {
            (Some(_), _) => writeln!(self.out, "u,v,weight")?,
            (None, ',') => writeln!(self.out, "source,target")?,
            (None, _) => {}
        }
        if let ([only], None) = (&names[..], self.weights) {
            // A loop is the only way for an edge list to name a lone node.
            return writeln!(self.out, "{only}{separator}{only}");
        }
        self.edges().try_for_each(|(u, v, weight)| match weight {
            Some(weight) => writeln!(self.out, "{},{},{weight}", names[u], names[v]),
            None => writeln!(self.out, "{}{separator}{}", names[u], names[v]),
        })
    }

    fn adjacency_list(&mut self) -> io::Result<()> {
        let network = self.network;
        (0..network.node_count()).try_for_each(|node| {
            let later = network.incident(node).map(|(other, _)| other).filter(|&other| other > node);
            let row: Vec<_> = [node].into_iter().chain(later).map(|node| cell(network.name(node))).collect();
            writeln!(self.out, "{}", row.join(" "))
        })
    }

    fn matrix(&mut self) -> io::Result<()> {
        let names: Vec<_> = self.network.names().map(cell).collect();
        writeln!(self.out, ",{}", names.join(","))?;
        names.iter().enumerate().try_for_each(|(u, name)| {
            let row =
                (0..names.len()).map(|v| if self.network.find_edge(u, v).is_some() { ",1" } else { ",0" });
            writeln!(self.out, "{name}{}", row.collect::<String>())
        })
    }

    fn matrix_market(&mut self) -> io::Result<()> {
        let (nodes, edges) = (self.network.node_count(), self.network.edge_count());
        let Some(weights) = self.weights else {
            writeln!(
                self.out,
                "%%MatrixMarket matrix coordinate pattern symmetric\n{nodes} {nodes} {edges}"
            )?;
            return self
                .edges()
                .try_for_each(|(u, v, _)| writeln!(self.out, "{} {}", u.max(v) + 1, u.min(v) + 1));
        };
        let row = |node| self.row(node).into_iter().map(move |(col, entry)| (node, col, entry));
        let (symmetry, entries): (_, Vec<_>) = if weights.is_laplacian {
            ("symmetric", (0..nodes).flat_map(row).filter(|(row, col, _)| row >= col).collect())
        } else if weights.masses.is_some() {
            ("general", (0..nodes).flat_map(row).collect())
        } else {
            let diagonal = (0..).zip(self.network.self_weights(weights.values));
            let below = self.network.edges().zip(weights.values).map(|((u, v), &w)| (u.max(v), u.min(v), w));
            ("symmetric", diagonal.map(|(node, entry)| (node, node, entry)).chain(below).collect())
        };
        writeln!(
            self.out,
            "%%MatrixMarket matrix coordinate real {symmetry}\n{nodes} {nodes} {}",
            entries.len()
        )?;
        entries
            .iter()
            .try_for_each(|(row, col, entry)| writeln!(self.out, "{} {} {entry:?}", row + 1, col + 1))
    }

    fn npy(&mut self) -> io::Result<()> {
        let (nodes, mut out) = (self.network.node_count(), Vec::new());
        let options = npyz::WriteOptions::<f64>::new().default_dtype().shape(&[nodes as u64; 2]);
        let mut array = options.writer(&mut out).begin_nd()?;
        for node in 0..nodes {
            array.extend(dense(&self.row(node), nodes))?;
        }
        array.finish().map(|()| self.out = out)
    }

    fn mat(&self) -> Vec<u8> {
        let nodes = self.network.node_count();
        let rows: Vec<_> = (0..nodes).map(|node| self.row(node)).collect();
        let mut columns = vec![Vec::new(); nodes];
        (0..nodes).for_each(|row| rows[row].iter().for_each(|&(col, entry)| columns[col].push((row, entry))));
        let name = self.weights.map_or('A', |weights| if weights.is_laplacian { 'L' } else { 'W' });
        mat::write(name, nodes, columns.iter().map(|column| dense(column, nodes)))
    }

    fn gml(&mut self) -> io::Result<()> {
        writeln!(self.out, "graph [")?;
        for (node, name) in self.network.names().enumerate() {
            writeln!(
                self.out,
                "  node [ id {node} label \"{}\" ]",
                escape(name, |c| !(' '..='~').contains(&c))
            )?;
        }
        self.edges().try_for_each(|(u, v, _)| writeln!(self.out, "  edge [ source {u} target {v} ]"))?;
        writeln!(self.out, "]")
    }

    fn graphml(&mut self) -> io::Result<()> {
        let names: Vec<_> = self.network.names().map(markup).collect();
        writeln!(self.out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(self.out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
        if self.weights.is_some() {
            writeln!(self.out, r#"  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>"#)?;
        }
        writeln!(self.out, r#"  <graph edgedefault="undirected">"#)?;
        names.iter().try_for_each(|name| writeln!(self.out, r#"    <node id="{name}"/>"#))?;
        for (u, v, weight) in self.edges() {
            let end =
                weight.map_or("/>".into(), |weight| format!(r#"><data key="weight">{weight}</data></edge>"#));
            writeln!(self.out, r#"    <edge source="{}" target="{}"{end}"#, names[u], names[v])?;
        }
        writeln!(self.out, "  </graph>\n</graphml>")
    }

    fn json(&mut self) -> io::Result<()> {
        let names: Vec<_> =
            self.network.names().map(serde_json::to_string).collect::<serde_json::Result<_>>()?;
        let edges = self.edges().map(|(u, v, weight)| match weight {
            Some(weight) => format!(r#"{{"u": {}, "v": {}, "weight": {weight}}}"#, names[u], names[v]),
            None => format!(r#"{{"source": {}, "target": {}}}"#, names[u], names[v]),
        });
        let edges = edges.collect::<Vec<_>>().join(",\n  ");
        if self.weights.is_some() {
            let head = r#""format": "fdc-weights", "version": 1"#;
            return writeln!(
                self.out,
                "{{{head},\n \"node_order\": [{}],\n \"weights\": [\n  {edges}\n]}}",
                names.join(", ")
            );
        }
        let nodes = names.iter().map(|name| format!(r#"{{"id": {name}}}"#)).collect::<Vec<_>>().join(", ");
        let head =
            r#""format": "fdc-graph", "version": 1, "directed": false, "multigraph": false, "graph": {}"#;
        writeln!(self.out, "{{{head},\n \"nodes\": [{nodes}],\n \"edges\": [\n  {edges}\n]}}")
    }

    fn dot(&mut self) -> io::Result<()> {
        // An id cannot escape a backslash, so one before a quote, a line end or another needs a label.
        let unsafe_id = |name: &str| {
            name.split('\\').skip(1).any(|rest| rest.is_empty() || rest.starts_with(['"', '\n']))
        };
        let labelled = self.network.names().any(unsafe_id);
        let mut names = Vec::new();
        writeln!(self.out, "graph {{")?;
        for (node, name) in self.network.names().enumerate() {
            if labelled {
                let label = name.replace('\\', r"\\").replace('"', "\\\"");
                writeln!(self.out, "  {node} [label=\"{label}\"];")?;
                names.push(node.to_string());
            } else {
                names.push(name.replace('"', "\\\""));
                writeln!(self.out, "  \"{}\";", names[node])?;
            }
        }
        for (u, v, weight) in self.edges() {
            let attributes = weight.map_or(String::new(), |weight| format!(" [weight=\"{weight}\"]"));
            writeln!(self.out, "  \"{}\" -- \"{}\"{attributes};", names[u], names[v])?;
        }
        writeln!(self.out, "}}")
    }

    fn pajek(&mut self) -> io::Result<()> {
        writeln!(self.out, "*Vertices {}", self.network.node_count())?;
        self.network.names().zip(1..).try_for_each(|(name, node)| writeln!(self.out, "{node} \"{name}\""))?;
        writeln!(self.out, "*Edges")?;
        self.edges().try_for_each(|(u, v, _)| writeln!(self.out, "{} {}", u + 1, v + 1))
    }

    fn dimacs(&mut self) -> io::Result<()> {
        writeln!(self.out, "p edge {} {}", self.network.node_count(), self.network.edge_count())?;
        self.edges().try_for_each(|(u, v, _)| writeln!(self.out, "e {} {}", u + 1, v + 1))
    }

    fn graph6(&mut self) -> io::Result<()> {
        let network = self.network;
        let pairs =
            (0..network.node_count()).flat_map(|v| (0..v).map(move |u| network.find_edge(u, v).is_some()));
        self.six_bit_line(&pairs.collect::<Vec<_>>(), false)
    }

    fn sparse6(&mut self) -> io::Result<()> {
        let width = self.network.node_count().next_power_of_two().ilog2();
        let (mut bits, mut current) = (Vec::new(), 0);
        let mut push = |step: bool, x: usize| bits.extend([step].into_iter().chain(binary(x, width)));
        for v in 0..self.network.node_count() {
            for (u, _) in self.network.incident(v).filter(|&(u, _)| u < v) {
                if v > current + 1 {
                    push(true, v);
                }
                push(v == current + 1, u);
                current = v;
            }
        }
        // The last node of a connected graph has an edge, so ones are always safe padding.
        self.out.push(b':');
        self.six_bit_line(&bits, true)
    }

    fn six_bit_line(&mut self, bits: &[bool], padding: bool) -> io::Result<()> {
        let nodes = self.network.node_count();
        let (marks, width) = if nodes < 63 {
            (0, 6)
        } else if nodes < 258_048 {
            (6, 18)
        } else {
            (12, 36)
        };
        let size: Vec<_> = std::iter::repeat_n(true, marks).chain(binary(nodes, width)).collect();
        let pack = |six: &[bool]| {
            63 + (0..6).fold(0, |byte, bit| byte << 1 | u8::from(*six.get(bit).unwrap_or(&padding)))
        };
        self.out.extend(size.chunks(6).chain(bits.chunks(6)).map(pack));
        writeln!(self.out)
    }
}

fn dense(entries: &[(usize, f64)], length: usize) -> Vec<f64> {
    let mut line = vec![0.0; length];
    entries.iter().for_each(|&(place, entry)| line[place] = entry);
    line
}

fn binary(value: usize, width: u32) -> impl Iterator<Item = bool> {
    (0..width).rev().map(move |bit| (value as u64) >> bit & 1 == 1)
}
