//! Graphs as code prints them and as people paste them, and the doubts that they raise.

use fdc_formats::Format;

use crate::support::{advice, check, check_with, read, refusal, refuses};

#[test]
fn prints_and_literals_are_read() {
    for text in [
        "import numpy as np\nA = np.array([[0, 1, 0],\n [1, 0, 1],\n [0, 1, 0]], dtype=float)  # a path",
        "[[False  True False]\n [ True False  True]\n [False  True False]]",
        "tensor([[0., 1., 0.],\n [1., 0., 1.],\n [0., 1., 0.]], device='cuda:0', grad_fn=<AddBackward0>)",
        "A = [0 1 ...\n 0\n 1 0 1\n 0 1 0]; % a path",
        ">> A\n\nA =\n\n  Columns 1 through 2\n\n 0 1\n 1 0\n 0 1\n\n  Column 3\n\n 0\n 1\n 0\n",
        "     [,1] [,2] [,3]\n[1,]    0    1    0\n[2,]    1    0    1\n[3,]    0    1    0",
        "  (0, 1)\t1.0\n  (1, 2)\t1.0",
        "EdgeView([(np.int64(0), np.int64(1)), (np.int64(1), np.int64(2))])",
        "defaultdict(<class 'list'>, {0: [1], 1: [0, 2], 2: [1]})",
        "{0: [(1, 0.5)], 1: [(2, 0.25)], 2: []}",
        "[[1], [2], []]",
        "graph = {0: [1], 1: [2]}",
        "graph: {0: [1], 1: [2]}",
        "id,next,cost\n1,0,7\n1,2,7",
        "s = [0 1];\nt = [1 2];",
        "{\"source\": 0, \"target\": 1}\n{\"source\": 1, \"target\": 2}",
        r#"[{"id": 0, "neighbors": [1]}, {"id": 1, "neighbors": [2]}]"#,
        "edges:\n- &first !!python/tuple [0, 1]\n- [1, 2]\n- *first",
        "0 -> 1 -> 2",
        "0-1, 1-2",
        "0 -> 1 -> 2\n2 -> 1",
        "+---+---+\n| u | v |\n+---+---+\n| 0 | 1 |\n| 1 | 2 |\n+---+---+",
        "   0  1\n0  0  1\n1  1  2",
        "line,f_bus,t_bus\n7,0,1\n7,1,2",
        "u,v,source\n0,1,survey\n1,2,survey",
    ] {
        check(text, "0-1/1-2");
    }
    check("New York -> Boston\nBoston -> \"a, b\"", "New York-Boston/Boston-a, b");
    check(r#"[["\u00e9\ud83d\ude00", 'it\'s']]"#, "é😀-it's");
}

#[test]
fn names_that_only_resemble_syntax_stay_names() {
    check("Frankfurt (Main),Bonn\nBonn,x=1", "Frankfurt (Main)-Bonn/Bonn-x=1");
    check("fe80::1 fe80::\nfe80:: a)", "fe80::1-fe80::/fe80::-a)");
    check("[a] [b]\n[b] [c]", "[a]-[b]/[b]-[c]");
    check("0 1 12:30\n1 2 12:31", "0-1/1-2");
    check("\"...\" \"[x\"", "...-[x");
    check_with("... [x", |options| options.format = Some(Format::EdgeList), "...-[x");
    assert_eq!(read("2020-01,2020-02\n2020-02,2020-03").unwrap().0.node_count(), 3);
}

#[test]
fn what_is_not_understood_is_refused() {
    refuses([
        ("A = [0 1; 0 0];\nA = A + A';", "never run"),
        ("A = [0 1; 1 0];\nB = complement(A);", "never run"),
        ("G.add_edge(0, 1)\nG.add_edge(1, 2)", "piece of code"),
        ("<0,1>\n<1,2>\n<0,2>", "piece of code"),
        ("[[0 1 ... 0]\n [1 0 ... 1]]", "leaves entries out"),
        ("a b\nb c\n... ...", "left out"),
        ("  (0, 1)\t1.0\n  :\t:\n  (8, 9)\t1.0", "line 2"),
        ("edges = [\n0 1\n1 2", "cut short"),
        ("0,1,1,1,0,1,1,1,0", "lone row"),
        ("0\t1,2\n1\t0\n2\t0", "list of nodes"),
        ("Node 0: 1, 2\nNode 1: 0, 2\nNode 2: 0, 1", "spelled alike"),
        ("Boston -> New York\nBoston -> Salem", "one name or several"),
        ("e 1 2\ne 2 3\ne 3 4", "--columns 2,3"),
        ("1 pp 2\n2 pp 3", "--columns 1,3"),
        ("900 0 1\n900 1 2\n920 2 0\n920 2 3", "--columns 2,3"),
        (r#"{"nodes": ["a", "b", "c"], "neighbors": {"a": ["b"], "b": []}}"#, "disconnected"),
        (r#"{"0": [0, 1, 2], "1": [1, 2, 3]}"#, "columns of a table"),
    ]);
}

#[test]
fn two_readings_that_differ_are_both_named_and_each_can_be_had() {
    let text = "[[4, 1], [0, 2], [1, 3], [2, 4], [3, 0]]";
    assert_eq!(advice(text), ["--format edgelist", "--format neighbours"]);
    assert!(refusal(text).contains(r#"edgelist gives 5 nodes and 5 edges ("4"–"1", "0"–"2", …)"#));
    check_with(text, |options| options.format = Some(Format::EdgeList), "4-1/0-2/1-3/2-4/3-0");
    check_with(text, |options| options.format = Some(Format::Neighbours), "0-1/1-2/2-3/3-4/4-0");
    assert_eq!(advice("1 1 0 0\n1 0 1 0\n0 1 1 1\n0 0 0 1"), ["--format matrix", "--format incidence"]);
    assert_eq!(advice("0 -> 1, 2\n1 -> 3, 4"), ["--format adjlist", "--format edgelist"]);
}

#[test]
fn only_flags_that_work_are_advised() {
    // As a node, the first column would leave the graph in parts.
    assert_eq!(advice("900 0 1\n901 1 2\n920 2 0\n921 2 3"), ["--columns 2,3"]);
    assert_eq!(advice("a:b\nb:c\nc:d"), ["--separator ':'"]);
    assert_eq!(advice("9 0 1\n9 1 2\n8 2 0\n8 2 3\n7 5 6"), ["--columns 2,3 with --largest-component"]);
    for text in ["0 1\n2 3\n4 5\n6 7", "G.add_edge(0, 1)\nG.add_edge(1, 2)", r#"{"seed": 1, "sizes": [3]}"#] {
        assert!(!refusal(text).contains("--"), "{}", refusal(text));
    }
    assert!(refusal("G.add_edge(0, 1)\nG.add_edge(1, 2)").ends_with("such as `a b` above `b c`"));
}

#[test]
fn the_separator_and_the_lines_to_skip_can_be_given() {
    check_with("a:b\nb:c", |options| options.separator = Some(':'), "a-b/b-c");
    check_with("a,1 b,2\nb,2 c,3", |options| options.separator = Some(' '), "a,1-b,2/b,2-c,3");
    check_with("made on Monday by a script\n1 2 3\na b\nb c", |options| options.skip = 2, "a-b/b-c");
    check_with("a note\n[[0, 1], [1, 2]]", |options| options.skip = 1, "0-1/1-2");
}

#[test]
fn values_that_may_mean_no_link_are_asked_about() {
    for (text, word) in [("0 1 0.5\n1 2 0.5\n0 2 0", "zero"), ("0 5 -1\n5 0 7\n-1 7 0", "negative")] {
        assert!(refusal(text).contains(word) && refusal(text).contains("--doubtful-links no"), "{text}");
        check_with(text, |options| options.doubtful_links = Some(false), "0-1/1-2");
        check_with(text, |options| options.doubtful_links = Some(true), "0-1/1-2/0-2");
    }
    // A Laplacian, a multigraph's keys, and the weights that fdc writes.
    for text in ["1 -1 0\n-1 2 -1\n0 -1 1", "0 1 0\n1 2 0", "u,v,weight\n0,1,0.0\n1,2,0.5"] {
        check(text, "0-1/1-2");
    }
}

#[test]
fn a_disconnected_graph_gets_every_hint() {
    let message = refusal("foo,bar\nBasel,Bern\nBern,BASEL");
    assert!(message.contains("--header yes") && message.contains("look alike"), "{message}");
    assert!(!message.contains("--largest-component"), "{message}");
    assert!(refusal("0.5 0.1\n0.2 0.7").contains("--radius"));
    assert!(refusal("0 1\n1 2\n3 4").contains("--largest-component"));
}

#[test]
fn json_keys_are_case_sensitive_and_its_integers_exact() {
    check(
        r#"{"nodes": [{"ID": "x", "id": 0, "x": NaN}, {"ID": "y", "id": 1}], "links": [{"Source": 1, "source": 0, "target": 1}]}"#,
        "0-1",
    );
    check(r#"[{"Source": "survey", "from": 0, "to": 1}]"#, "0-1");
    check(r#"{"Nodes": [{"ID": 5}, {"ID": 6}], "Edges": [{"Source": 5, "Target": 6}]}"#, "5-6");
    check(
        r#"{"elements": [{"data": {"id": "a"}}, {"data": {"id": "b"}}, {"data": {"source": "a", "target": "b"}}]}"#,
        "a-b",
    );
    check("[[100000000000000000001, 100000000000000000002]]", "100000000000000000001-100000000000000000002");
}
