//! Seeded graphs, written in each syntax with each reading. What comes back is that graph or a refusal.

use std::collections::BTreeSet;

use fdc_formats::read::ReadOptions;
use fdc_formats::{Format, Front, Mention, Message};
use proptest::prelude::*;

use crate::support::{config, read, read_with};

type Edge = [usize; 2];
type Rows = Vec<Vec<i64>>;

/// A connected graph on the nodes from 0, with its edges in any order and direction.
#[derive(Debug)]
struct Graph {
    nodes: usize,
    edges: Vec<Edge>,
}

fn graphs() -> impl Strategy<Value = Graph> {
    let parts = |nodes: usize| {
        let names = Just((0..nodes).collect::<Vec<_>>()).prop_shuffle();
        (names, prop::collection::vec(any::<(usize, usize, bool)>(), nodes))
    };
    (3..14usize).prop_flat_map(parts).prop_flat_map(|(names, picks)| {
        let earlier =
            |v: usize| [picks[v].0 % v, if picks[v].2 { picks[v].1 } else { picks[v].0 } % v].map(|u| [u, v]);
        let edges: BTreeSet<_> = (1..names.len()).flat_map(earlier).collect();
        let edges: Vec<_> = edges.into_iter().map(|edge| edge.map(|end| names[end])).collect();
        Just(edges).prop_shuffle().prop_map(move |edges| Graph { nodes: names.len(), edges })
    })
}

impl Graph {
    fn neighbours(&self, node: usize) -> impl Iterator<Item = i64> {
        (0..self.nodes).filter(move |&other| self.links(node, other)).map(|other| other as i64)
    }

    fn links(&self, u: usize, v: usize) -> bool {
        self.edges.contains(&[u, v]) || self.edges.contains(&[v, u])
    }

    fn table(&self, width: usize, entry: impl Fn(usize, usize) -> i64) -> Rows {
        (0..self.nodes).map(|row| (0..width).map(|col| entry(row, col)).collect()).collect()
    }

    /// The rows of each reading, with the format that asks for it.
    fn readings(&self) -> Vec<(Format, Rows)> {
        let (nodes, edges) = (self.nodes, &self.edges);
        let linked = |u, v| i64::from(self.links(u, v));
        let degree = |node| self.neighbours(node).count() as i64;
        let sign = |node, edge: usize| i64::from(edges[edge][0] == node) - i64::from(edges[edge][1] == node);
        let pairs = || edges.iter().map(|edge| edge.map(|end| end as i64));
        let lists =
            |first: i64| (0..nodes).map(|node| self.neighbours(node).map(|v| v + first).collect()).collect();
        let headed = |node| [node as i64].into_iter().chain(self.neighbours(node)).collect();
        let both_ways = |end: usize| pairs().flat_map(|edge| [edge[end], edge[1 - end]]).collect();
        vec![
            (Format::EdgeList, pairs().map(Vec::from).collect()),
            (Format::EdgeList, pairs().map(|[u, v]| vec![u, v, 100 + u * v]).collect()),
            (Format::Matrix, self.table(nodes, linked)),
            (Format::Matrix, self.table(nodes, |u, v| linked(u, v) * (2 + u * v) as i64)),
            (Format::Matrix, self.table(nodes, |u, v| if u == v { degree(u) } else { -linked(u, v) })),
            (Format::Incidence, self.table(edges.len(), sign)),
            (
                Format::Incidence,
                (0..edges.len()).map(|edge| (0..nodes).map(|node| sign(node, edge)).collect()).collect(),
            ),
            (Format::AdjacencyList, (0..nodes).map(headed).collect()),
            (Format::Neighbours, lists(0)),
            (Format::Neighbours, lists(1)),
            (Format::EdgeIndex, vec![both_ways(0), both_ways(1)]),
        ]
    }
}

/// What stands before the rows, before each, between cells, after each, between rows and after them all.
const SYNTAXES: [[&str; 6]; 11] = [
    ["", "", " ", "", "\n", "\n"],
    ["", "", ",", ",", "\r\n", ""],
    ["[", "[", ", ", "]", ", ", "]"],
    ["{\"name\": \"x\", \"net\": {\"data\": [", "[", ",", "]", ",\n", "]}}"],
    ["rows = [\n", "(", ", ", ",)", ",\n", ",\n]"],
    ["[", "[", " ", "]", "\n ", "]"],
    ["tensor([", "[", "., ", ".]", ",\n        ", "], dtype=torch.float64)"],
    ["A = [", "", " ", "", ";\n     ", "];"],
    ["A =\n\n", "   ", "   ", "", "\n", "\n"],
    ["rows:\n", "  - [", ", ", "]", "\n", "\n"],
    ["```\n", "- - ", "\n  - ", "", "\n", "\n```"],
];

fn write(rows: &Rows, [open, before, cells, after, between, close]: [&str; 6]) -> String {
    let row = |row: &Vec<i64>| {
        format!("{before}{}{after}", row.iter().map(i64::to_string).collect::<Vec<_>>().join(cells))
    };
    format!("{open}{}{close}", rows.iter().map(row).collect::<Vec<_>>().join(between))
}

fn sorted(edges: impl Iterator<Item = Edge>) -> BTreeSet<Edge> {
    edges.map(|[u, v]| [u.min(v), u.max(v)]).collect()
}

/// The edges of what was read, with the nodes counted from 0.
fn numbered(network: &fdc_graph::Network) -> BTreeSet<Edge> {
    let names: Vec<usize> = network.names().map(|name| name.parse().unwrap()).collect();
    let first = names.iter().min().unwrap();
    sorted(network.edges().map(|(u, v)| [names[u] - first, names[v] - first]))
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn rows_give_their_graph_or_a_refusal_that_names_their_reading(graph in graphs()) {
        let expected = sorted(graph.edges.iter().copied());
        for (format, rows) in graph.readings() {
            for text in SYNTAXES.map(|syntax| write(&rows, syntax)) {
                let mut options = ReadOptions::default();
                let network = read(&*text).or_else(|refusal| {
                    // A refusal must be a doubt between readings, and offer the right one or a way to the header.
                    let said = refusal.message().spelled(Front::Command);
                    let offers = [Message::new("").advise("{}", [Mention::Format(format)]).spelled(Front::Command)[2..].to_owned(), "--header no".into(), "--columns 1,2".into()];
                    assert!(offers.iter().any(|offer| said.contains(offer)), "{said} in {text}");
                    assert!(graph.nodes < 6 || graph.edges.len() <= graph.nodes + 1, "{said} in {text}");
                    (options.format, options.header) = (Some(format), Some(false));
                    options.columns = (format == Format::EdgeList).then(|| vec![0, 1]);
                    read_with(&*text, &options)
                });
                let network = network.unwrap_or_else(|refusal| panic!("{refusal} in {text}")).0;
                prop_assert_eq!(&numbered(&network), &expected, "{:?} in {}", format, text);
            }
        }
    }

    #[test]
    fn links_and_mappings_give_their_graph(graph in graphs()) {
        let list = |node| graph.neighbours(node).map(|other| other.to_string()).collect::<Vec<_>>().join(", ");
        let nodes = |line: &dyn Fn(usize) -> String| (0..graph.nodes).map(line).collect::<String>();
        let edges = |line: &dyn Fn(usize, usize) -> String| graph.edges.iter().map(|&[u, v]| line(u, v)).collect::<String>();
        for text in [
            edges(&|u, v| format!("{u} -> {v}\n")),
            edges(&|u, v| format!("{u}--{v}; ")),
            edges(&|u, v| format!("{u} -- {v} 0.5\n")),
            edges(&|u, v| format!("({u}, {v})\n")),
            edges(&|u, v| format!("- source: {u}\n  target: {v}\n")),
            format!("{{{}}}", edges(&|u, v| format!("({u}, {v}): 0.5, "))),
            format!("| a | b |\n|:--|--:|\n{}", edges(&|u, v| format!("| {u} | {v} |\n"))),
            format!("t,i,j\n{}", edges(&|u, v| format!("{},{u},{v}\n", u % 2))),
            nodes(&|node| format!("{node}: {}\n", list(node))),
            nodes(&|node| format!("{node} -> [{}]\n", list(node))),
            nodes(&|node| format!("{node}: [{}]\n", list(node))),
            format!("{{{}}}", nodes(&|node| format!("{node}: {{{}}}, ", list(node)))),
        ] {
            let network = read(&*text).unwrap_or_else(|refusal| panic!("{refusal} in {text}")).0;
            prop_assert_eq!(numbered(&network), sorted(graph.edges.iter().copied()), "{}", text);
        }
    }
}
