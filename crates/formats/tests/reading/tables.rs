//! Each format against its spec, files as people save them, and files that must be refused.

use std::collections::BTreeSet;
use std::io::Write;

use fdc_formats::read::ReadOptions;
use fdc_formats::{Fault, Format, Result, write};
use fdc_graph::Network;
use proptest::prelude::*;

use crate::support::{check, config, edges, read, read_with, refuses};

#[test]
fn tables_are_read_however_they_were_saved() {
    for text in [
        "a b\nb c\nb d",
        "a,b\r\nb,c\r\nb,d\r\n",
        "a;b;0,5\rb;c;1,5\rb;d;2\r",
        "a b 0,5\nb c 1,5\nb d 2,0\n",
        "\u{feff}sep=|\nSOURCE|TARGET\na|b\nb|c\nb|d\n\u{1a}",
        "My links,,\n,,\n From , To ,Note\n a , \"b\" ,\n\nb,c,\"x, y\"\nb,d,\n",
        "Links of the test network\nsource target\na b\nb c\nb d\n",
        "Weight\tZiel\tQuelle\n1\tb\ta\n2\tc\tb\n3\td\tb\n",
        ",left,right\n0,a,b\n1,b,c\n2,b,d\n",
        "\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n\"3\" \"b\" \"d\"\n",
        "Tower 1,Tower 2\na,b\nb,c\nb,d\n",
        "source,target\na,b\nsource,target\nb,c\nb,d\n",
        "# comment\n% another\na b # trailing\nb c {'weight': 1, 'x': 2}\nb d {}\n",
        "4 3\na b\nb c\nb d\n",
        "a: b\nb: c d\n",
        "a b\nb a c d\nc b\nd b\n",
        ",a,b,c,d\nb,1,,1,1\na,,1,,\nc,,1,,\nd,,1,,\n",
        "a,b,c,d\n0,1,0,0\n1,0,1,1\n0,1,0,0\n0,1,0,0\n",
    ] {
        check(text, "a-b/b-c/b-d");
    }
    for text in [
        "0 1\n1.0 2e+00\n1 3",
        "4 3\n0 1\n1 2\n1 3",
        "4\n0 1\n1 2\n1 3",
        "i j\n0 1\n1 2\n1 3",
        "0 1 0 0\n0 0 1 1\n0 0 0 0\n0 0 0 0",
        "0 1 7\n1 2 7\n1\t3 7",
    ] {
        check(text, "0-1/1-2/1-3");
    }
    check("5 7\n7 5", "5-7");
    check("5\" pipe,a\na,b", "5\" pipe-a/a-b");
    check("3 2\n1 2\n2 3", "1-2/2-3");
    check(" 5 9\n5 0 1\n9 1 0", "5-9");
    check("007 7\n7 8", "007-7/7-8");
    check("u v\nv w\nw u", "u-v/v-w/u-w");
    check("#a,#b\n#b,#c", "#a-#b/#b-#c");
    check("0 1 1\n1 0 1\n1 1 0", "0-1/1-2/0-2");
    check("1 2 1\n2 3 1\n3 1 1", "1-2/2-3/1-3");
}

#[test]
fn the_defaults_of_pandas_r_and_networkx_are_understood() {
    for (text, expected) in [
        (",0,1\n0,0,1\n1,1,2", "0-1/1-2"),
        (",0,1\n0,0,1\n1,0,4\n2,4,5", "0-1/0-4/4-5"),
        (",0,1\n0,a,b\n1,b,c", "a-b/b-c"),
        (",0,1,2\n0,1,2,0.5\n1,2,3,0.5\n2,3,4,0.5", "1-2/2-3/3-4"),
        (",0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0", "0-1/1-2"),
        (",a,b,c\n0,0,1,0\n1,1,0,1\n2,0,1,0", "a-b/b-c"),
        ("0,1\na,b\nb,c", "a-b/b-c"),
        ("0,1,2\n1,2,0.5\n2,3,1.0", "1-2/2-3"),
        ("0,1,2\n0,1,0\n1,0,1\n0,1,0", "0-1/1-2"),
        ("1,2,3,4\n0,1,0,0\n1,0,1,1\n0,1,0,0\n0,1,0,0", "1-2/2-3/2-4"),
        ("\"\",V1,V2,V3\n1,0,1,0\n2,1,0,1\n3,0,1,0", "V1-V2/V2-V3"),
        ("V1 V2 V3\n1 0 1 0\n2 1 0 1\n3 0 1 0", "V1-V2/V2-V3"),
        ("V1,V2,V3\n0,1,0\n1,0,1\n0,1,0", "V1-V2/V2-V3"),
        ("n0,n1,n2\n0,1,0\n1,0,1\n0,1,0", "n0-n1/n1-n2"),
        ("V1,V2,V3\n1,2,7\n2,3,7\n3,4,7", "1-2/2-3/3-4"),
        ("from to\n2 1 2\n3 2 3\n7 1 3", "1-2/2-3/1-3"),
        ("from to\n1 2 0.5\n2 3 0.5\n3 4 0.5", "1-2/2-3/3-4"),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {'weight': 2}", "(0, 0)-(0, 1)/(0, 1)-(1, 1)"),
        ("a,b,{'x': 1, 'y': 2}\nb,c,{}", "a-b/b-c"),
    ] {
        check(text, expected);
    }
    assert!(
        read_as("Node 0 Node 1\nNode 1".into(), Format::AdjacencyList)
            .unwrap_err()
            .to_string()
            .contains("quotes")
    );
    assert!(read("0,1\n1,2\n2,3\n3,1").unwrap().1[0].contains("--header yes"));
}

#[test]
fn encodings_and_gzip_make_no_difference() {
    let (text, expected) = ("Zürich,Genève\nGenève,Montréal\n", "Zürich-Genève/Genève-Montréal");
    check(text.chars().map(|c| c as u8).collect::<Vec<_>>(), expected);
    check(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), expected);
    check(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>(), expected);
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(text.as_bytes()).unwrap();
    let packed = packer.finish().unwrap();
    check(packed.clone(), expected);
    assert!(read(&packed[..packed.len() - 9]).unwrap_err().to_string().contains("cut short"));
}

#[test]
fn each_format_follows_its_spec() {
    for text in [
        "Creator \"x\"\ngraph [ # note\n edge [ source 7 target 8 ] node [ id 7 label \"a\" graphics [ x 1 ] ]\n node [ id 8 label \"&#98;\" ] node [ id 9 label \"c\" ] edge [ target 8 source 9 ] ]",
        "<graphml><key id='k' for='node' attr.name='label'/><graph><node id='1'><data key='k'>a</data></node><!-- <node id='x'/> --><node id='2'><data key='k'>&#98;</data></node><node id='3'><data key='k'><![CDATA[c]]></data></node><edge source='1' target='2'/><edge source='3' target='2'/></graph></graphml>",
        "/* x */ strict digraph G { rankdir=LR; node [shape=box]\n b:n -> subgraph s { a; \"c\" } [label=<<b>x</b>>] // y\n }",
        "graph { 1 [label=a]; 2 [label=\"\" + \"b\"]; 3 [label=c]; 1 -- 2 -- 3 }",
        r#"{"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}], "links": [{"source": "a", "target": "b"}, {"source": "c", "target": "b"}]}"#,
        r#"{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}], "links": [{"source": 0, "target": 1}, {"source": 2, "target": 1}]}"#,
        r#"{"elements": {"nodes": [{"data": {"id": "a"}}, {"data": {"id": "b"}}, {"data": {"id": "c"}}], "edges": [{"data": {"source": "a", "target": "b"}}, {"data": {"source": "b", "target": "c"}}]}}"#,
        r#"{"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}], "adjacency": [[{"id": "b"}], [{"id": "c"}], []]}"#,
        r#"[["a", "b"], ["b", "c"]]"#,
        "*Network x\n*Vertices 3\n1 \"a\" 0.1 0.2\n2 b\n3 \"c\"\n*Arcs\n1 2 1.5\n*Edgeslist\n2 3",
        "*vertices 3\n1 a\n2 b\n3 c\n*matrix\n0 1 0\n1 0 1\n0 1 0",
    ] {
        check(text, "a-b/b-c");
    }
    for text in [
        "c x\np edge 3 2\ne 1 2\ne 3 2",
        "p sp 3 2\na 1 2 9\na 2 3 9",
        "%%MatrixMarket matrix coordinate real general\n% x\n3 3 3\n1 2 1e0\n3 2 -1\n1 3 0",
        "%%MatrixMarket matrix array integer symmetric\n3 3\n0\n1\n0\n0\n1\n0",
        "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n0\n1",
        "graph [ node [ id 1 label \"x\" ] node [ id 2 label \"x\" ] node [ id 3 label \"y\" ] edge [ source 1 target 2 ] edge [ source 2 target 3 ] ]",
    ] {
        check(text, "1-2/2-3");
    }
    // The examples in McKay's description of the two formats.
    check("DQc", "0-2/0-4/1-3/3-4");
    let mut options = ReadOptions::default();
    options.largest_component = true;
    let (triangle, notes) = read_with(">>sparse6<<:Fa@x^", &options).unwrap();
    assert_eq!((triangle.edge_count(), notes[0].contains("3 of 7 nodes")), (3, true));
}

#[test]
fn positions_exactly_a_radius_apart_are_linked() {
    let mut options = ReadOptions::default();
    options.radius = Some(0.1);
    for text in [
        "0.1 5\n0.2 5\n0.3 5\n0.4 5",
        "y,x,id\n5,0.1,0\n5,0.2,1\n5,0.3,2\n5,0.4,3",
        "x y\n0 0.1 5\n1 0.2 5\n2 0.3 5\n3 0.4 5",
        "0,1\n0.1,5.0\n0.2,5.0\n0.3,5.0\n0.4,5.0",
        "0;0,1;5\n1;0,2;5\n2;0,3;5\n3;0,4;5",
    ] {
        assert_eq!(
            edges(&read_with(text, &options).unwrap().0),
            edges(&read("0 1\n1 2\n2 3").unwrap().0),
            "{text}"
        );
    }
}

#[test]
fn names_that_look_alike_stay_apart_and_are_pointed_out() {
    for [one, other] in [
        ["Zürich", "Zu\u{308}rich"],
        ["Basel", "BASEL"],
        ["BASEL", "basel"],
        ["basel", "basel."],
        ["Bern", "Ｂｅｒｎ"],
    ] {
        let (network, notes) = read(format!("{one} a\na {other}")).unwrap();
        assert_eq!(network.node_count(), 3);
        assert!(notes[0].contains("look alike"), "{notes:?}");
        let refusal = read(format!("{one} a\nb {other}")).unwrap_err().to_string();
        assert!(refusal.contains("disconnected") && refusal.contains("look alike"), "{refusal}");
    }
    assert!(read("Bern Berne\nBerne Bérn").unwrap().1.is_empty());
}

#[test]
fn nodes_are_ordered_and_what_is_dropped_is_counted() {
    let names = |text: &str| read(text).unwrap().0.names().collect::<Vec<_>>().join(" ");
    assert_eq!(
        [names("10 9\n9 -1"), names("z y\ny 1"), names("*Vertices 2\n1 9\n2 3\n*Edges\n2 1")],
        ["-1 9 10", "z y 1", "9 3"]
    );
    let notes = read("digraph { a -> b; b -> a; a -> b [weight=2]; a -> a }").unwrap().1;
    assert_eq!(
        notes,
        [
            "ignored the direction of 4 links",
            "dropped 1 repeated link",
            "dropped 1 self-loop",
            "ignored the weights of 1 link"
        ]
    );
}

#[test]
fn broken_and_ambiguous_files_are_refused_with_the_cause() {
    refuses([
        ("", "no nodes or edges"),
        ("source,target\n", "no nodes or edges"),
        ("a b\nc d", "2 components"),
        ("0 1\n2 3\n3 4", "of 3, 2 nodes"),
        ("a,b\nb,\nb,c", "line 2"),
        ("1 2\n2 3\n3", "line 3"),
        ("a\na b\nb c", "line 1"),
        ("1,2\n2,NaN\n2,3", "line 2"),
        ("a,b,1\nb,c,1\nc,d", "cut short"),
        ("Bonn Delft\nDelft San José\nDelft Ulm", "quotes"),
        ("a,\"b\nb,c", "never closed"),
        ("9 12\n0 1\n1 2\n2 3", "cut short"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 1", "square"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 1\n1 0", "square"),
        ("0 1 0 1\n1 0 x 0\n0 1 0 1\n1 0 1 0", "line 2"),
        (",a,b,c\na,0,2,3\nb,2,0,4", "square"),
        ("0 1 2\n1 2 3\n2 3 4", "--format"),
        ("0,1,2\n1,2,4\n2,4,3\n3,3,1", "--columns"),
        ("3 2\n1 2\n1 3", "--header"),
        ("3 2\n2 4\n2 1", "--header"),
        (",a,b,c\nA,0,1,1\nb,1,0,1\nc,1,1,0", "line 2: the matrix has a row \"A\""),
        ("Node 0 Node 1 {}\nNode 1 Node 2 {}", "quotes"),
        ("Node 0 Node 1\nNode 1 Node 2", "quotes"),
        ("0 1\n1 {}\n1 0", "line 2"),
        (",a,b,c,d", "lone row"),
        ("a,b,,c\n0,1,a,1\n1,0,b,1\n1,1,c,0", "not a number"),
        ("0 1 2\n1 2 3\n2 3\n3 4", "--format adjlist"),
        ("graph [ node [ id 1 ] node [ id 1 ] ]", "twice"),
        ("graph [\n node [ id 1 ]\n edge [ source 1 target 5 ] ]", "line 3: an edge names node \"5\""),
        ("graph [ node [ id 1 ]", "never closed"),
        ("graph { a -- b", "cut short"),
        ("graph { a -- b } graph { }", "one graph"),
        ("<graphml><graph><node id='a'/>", "cut short"),
        ("<graphml><graph><hyperedge/></graph></graphml>", "hyperedge"),
        ("{\"links\": [[1, 2]", "cut short"),
        ("{\"format\": \"fdc-graph\", \"version\": 2, \"edges\": []}", "upgrade"),
        ("p edge 3 3\ne 1 2\ne 2 3", "3 edges are promised"),
        ("*Vertices 2\n*Edges\n1 3", "line 3"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2", "line 3"),
        ("DQc\nDQc", "batch"),
        ("PK\u{3}\u{4}", "CSV"),
    ]);
}

#[test]
fn limits_are_met_before_memory_is_taken() {
    for text in [
        "%%MatrixMarket matrix coordinate pattern general\n1000000000000 1000000000000 1\n1 2".into(),
        "*Vertices 1000000000000".into(),
        "p edge 1000000000000 1\ne 1 2".into(),
        "1000000000000 1000000000000 1\n1 2 1".into(),
        ":~~~~~~~~".into(),
        format!("graph [ {}", "a [ ".repeat(100_000)),
        format!("graph {}", "{".repeat(100_000)),
        "[".repeat(100_000),
        format!("<graphml>{}", "<a>".repeat(100_000)),
    ] {
        assert_eq!(read(text.as_str()).unwrap_err().fault(), Fault::Limit, "{}", &text[..9]);
    }
}

const NAMED: [Format; 9] = [
    Format::Json,
    Format::GraphMl,
    Format::Gml,
    Format::Dot,
    Format::Csv,
    Format::Matrix,
    Format::EdgeList,
    Format::AdjacencyList,
    Format::Pajek,
];
const NUMBERED: [Format; 6] =
    [Format::MatrixMarket, Format::Npy, Format::Mat, Format::Dimacs, Format::Graph6, Format::Sparse6];

fn graphs() -> impl Strategy<Value = Network> {
    let name = prop_oneof!["[a-c]{1,2}", "[0-9]{1,2}", "[-=+@'\"#%,; \\\\<>&{}():aé1.\t\n]{1,4}"];
    (prop::collection::btree_set(name, 1..70), prop::collection::vec(any::<[usize; 2]>(), 70)).prop_map(
        |(names, picks)| {
            let edges: BTreeSet<_> =
                (1..names.len()).flat_map(|v| picks[v].map(|pick| (pick % v, v))).collect();
            Network::new(names.into_iter().collect(), &Vec::from_iter(edges)).unwrap()
        },
    )
}

fn read_as(bytes: Vec<u8>, format: Format) -> Result<Network> {
    let mut options = ReadOptions::default();
    options.format = Some(format);
    read_with(bytes, &options).map(|made| made.0)
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn what_is_written_reads_back(graph in graphs()) {
        for (place, format) in NAMED.into_iter().enumerate() {
            match write::graph(&graph, format) {
                Ok(bytes) => prop_assert_eq!(edges(&read_as(bytes, format).unwrap()), edges(&graph), "{:?}", format),
                Err(error) => prop_assert!(place >= 5, "{format:?}: {error}"),
            }
        }
        for format in NUMBERED {
            let again = read_as(write::graph(&graph, format).unwrap(), format).unwrap();
            prop_assert!(again.edge_count() == graph.edge_count() && graph.edges().all(|(u, v)| again.find_edge(u, v).is_some()), "{format:?}");
        }
    }

    #[test]
    fn mutated_files_are_read_or_refused_without_a_panic(graph in graphs(), changes in prop::collection::vec(any::<(usize, u8, bool)>(), 1..6)) {
        for mut bytes in NAMED.into_iter().chain(NUMBERED).filter_map(|format| write::graph(&graph, format).ok()) {
            for &(place, byte, cut) in &changes {
                let place = place % bytes.len();
                if cut { bytes.truncate(place + 1) } else { bytes[place] = byte }
            }
            if let Ok((read, _)) = read(bytes) {
                prop_assert!(Network::new(read.names().map(String::from).collect(), &read.edges().collect::<Vec<_>>()).is_ok());
            }
        }
    }
}
