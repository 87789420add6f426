//! A reading is taken only if it explains the whole file.

use crate::support::{advice, check, check_with, read, refusal, refuses};

#[test]
fn rows_of_several_kinds_are_not_one_table() {
    for (text, way) in [
        ("POSE 0 0.5\nPOSE 1 1.5\nPOSE 2 2.5\nLINK 0 1 0.1\nLINK 1 2 0.1", None),
        ("v 0 7\nv 1 7\nv 2 7\ne 0 1\ne 1 2", None),
        ("up 0 1 -3\nup 1 2 -4\nat 0 -9.5 1\nat 1 -8.5 1", None),
        ("0 1 5\n1 2 5\n2 3 5\n3 4 5\nsum 4 20", None),
        ("# a\nb 0.5\nc 0.5\n# b\nc 0.5", None),
        ("1 North\n2 South\n3 West\n#\n1 2\n2 3", Some("--skip 3")),
        ("0 50 60\n1 70 80\n2 90 99\n0 1 5\n1 2 5", Some("--skip 3")),
        ("4 1 3\n3\n0 1 fast 1ms 0\n1 2 fast 1ms 0\n2 3 fast 1ms 0", Some("--skip 2")),
    ] {
        assert!(refusal(text).starts_with("the rows are of several kinds"), "{}", refusal(text));
        assert_eq!(advice(text), Vec::from_iter(way), "{text}");
    }
    assert_eq!(advice("# nodes\na 5\nb 6\nc 7\n# edges\na b\nb c"), ["--skip 5"]);
    refuses([
        ("# links\na b\nb c\n# flows\na c", "several tables"),
        ("0  1  7\n   2  7\n1  2  7\n2  3  7", "line 2"),
        ("| u | v |\n|---|---|\n| a | b |\n| x | y |\n|---|---|\n| a | 5 |", "second table"),
    ]);
    check("# core\na b\n# rest\nb c", "a-b/b-c");
    check("hub 1 0.5\nhub 2 0.5\nrim 1 0.5\nrim 2 0.5", "hub-1/hub-2/rim-1/rim-2");
}

#[test]
fn bare_pairs_may_link_any_names_and_get_a_note() {
    let (network, notes) = read("1 2\n2 3\n3 4\ngate 4").unwrap();
    assert!(network.edge_count() == 4 && notes[0].contains("\"gate\" on line 4"), "{notes:?}");
}

#[test]
fn a_stated_size_must_agree() {
    refuses([
        ("# Nodes: 3 Edges: 3\n0 1\n1 2", "line 1: 3 edges are promised, and 2 follow"),
        ("# 2 nodes\n0 1\n1 2", "2 nodes are promised"),
        ("% 4 nodes and 2 edges\n0 1\n1 2", "the file has 4 nodes"),
        ("# rows: 2\n0 1\n1 2\n\n# rows: 2\n0 2\n2 3", "2 rows are promised, and 4 follow"),
        ("3×2 Matrix{Int64}:\n0 1\n1 2", "3 by 2 entries are promised"),
        ("% sym unweighted\n% 1 3 3\n1 2\n2 3", "1 edges are promised"),
        (r#"{"num_edges": 3, "edges": [[0, 1], [1, 2]]}"#, "3 edges are promised"),
        ("3 2\n0 1 9\n1 2 9\n0 2 9", "seems to count 3 nodes and 2 edges"),
    ]);
    assert_eq!(advice("3 2\n0 1 1\n1 2 1\n2 1 1\n0 1 9\n1 2 9"), ["--skip 4"]);
    assert_eq!(advice("4 5 9\n1 2 7\n2 3 7\n3 4 7\n4 1 7\n1 3 7"), ["--header yes", "--header no"]);
    for text in
        ["# Nodes: 3 Edges: 2\n0 1\n1 0\n1 2\n2 1", "# lost edges: 5\n0 1\n1 2", "3 2\n0 1\n1 0\n1 2\n2 1"]
    {
        check(text, "0-1/1-2");
    }
}

#[test]
fn a_nested_list_is_not_flattened() {
    refuses([
        ("[[0, [1, 2]], [1, [2]]]", "further lists"),
        ("[[[0, 1], [1, 0], [1, 1]], [[0, 1], [1, 0], [0, 0]]]", "further lists"),
        (r#"[{"source": 0, "target": [1, 2]}]"#, "more than two ends"),
        (r#"{"nodes": ["a", "b", "c"], "edges": [["a", "b", "c"]]}"#, "more than two ends"),
        ("<graphml><graph><nodes><node id='a'/></nodes></graph></graphml>", "not directly in a graph"),
        ("<net><link a='1' b='2'/></net>", "this is XML"),
    ]);
    check("[[[0, 0], [0, 1]], [[0, 1], [1, 1]]]", "(0, 0)-(0, 1)/(0, 1)-(1, 1)");
    check(r#"{"a": [{"cost": 2, "dst": "b"}], "b": [{"cost": 2, "dst": "c"}]}"#, "a-b/b-c");
}

#[test]
fn nothing_beside_or_after_the_links_is_dropped() {
    let case = "mpc.bus = [1 1; 2 1];\nmpc.branch = [1 2 0 0 0 0 0 0 0 0 1]";
    check(format!("{case}; n = max(1, 2);"), "1-2");
    refuses([
        (&*format!("{case}; mpc.branch(1, 11) = 0;"), "never run"),
        (&format!("{case};\nif x, mpc.branch(1, 11) = 0; end"), "never run"),
        (&format!("{case} * 0;"), "never run"),
        ("E = [1 2; 2 3];\nE = F;", "never run"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 0 5", "line 3"),
        (r#"{"columns": ["b", "c"], "index": ["a", "b"], "data": [[1, 0], [0, 1]]}"#, "no such column"),
        (",1,2,3,4\n0,1,1,0,0\n1,0,1,0,0\n2,0,0,1,0\n3,0,0,0,1", "numbers its rows unlike"),
    ]);
    let two_lists = r#"{"edges": [[0, 1], [1, 2]], "spare": [[0, 2]], "at": [[0, 0], [0, 1], [1, 2]]}"#;
    assert_eq!(advice(two_lists)[..2], ["--select edges", "--select spare"]);
    assert!(refusal(two_lists.replace("[[0, 2]]", r#"[{"src": 0, "dst": 2}]"#)).contains("further pairs"));
    check(two_lists.replace("[[0, 2]]", "[[2, 1]]"), "0-1/1-2");
    let sparse = "tensor(indices=tensor([[0, 1, 0, 2, 3], [1, 2, 2, 3, 4]]), values=tensor([2., 2., 0., 2., 2.]), nnz=5)";
    assert_eq!(advice(sparse), ["--doubtful-links no", "--doubtful-links yes"]);
}

#[test]
fn the_ends_may_be_any_two_columns() {
    for (text, way) in [
        ("1 1 2 1\n1 2 3 1\n2 1 3 2\n2 3 4 1\n3 3 4 2", "--columns 1,3"),
        ("link at 1 2\nlink at 2 3\nlink at 3 4\nlink at 4 1", "--columns 3,4"),
        ("7.5 CONN 1 2\n8.5 CONN 2 3\n9.5 CONN 3 4\n9.7 CONN 4 1", "--columns 3,4"),
    ] {
        assert_eq!(advice(text)[0], way, "{text}");
    }
    refuses([
        ("from,to,x,from,to,x\n1,2,5,2,3,5\n1,3,5,3,4,5", "side by side"),
        ("New L1 a=1 b=2\nNew L2 a=2 b=3\nNew L3 a=3 b=4", "several kinds"),
        (r#"{"0": [0, 1], "1": [1, 2], "2": [0, 2], "3": [2, 1]}"#, "edges under their numbers"),
        ("node,parent\n1,-1\n2,1\n3,1", "-1 stands where a node should be"),
        ("1,1,,1\n,1,,\n,,1,1\n,,,1", "may be unseen"),
    ]);
    check("node,n1,n2,n3\n1,2,3,4\n2,1,3,\n3,1,2,\n4,1,,", "1-2/1-3/1-4/2-3");
    check("[[2, 3, 4], [1, 3, 0], [1, 2, 5], [1, 0, 0], [3, 0, 0]]", "1-2/1-3/1-4/2-3/3-5");
}

#[test]
fn a_link_that_is_marked_absent_is_asked_about() {
    for text in [
        "from,to,up\na,b,True\nb,c,True\nc,d,True\na,d,False",
        "from,to,km,in_service\na,b,2,1\nb,c,2,1\nc,d,2,1\na,d,2,0",
        "from,to,weight\na,b,2\nb,c,2\nc,d,2\na,c,NA\na,d,inf\nb,d,",
    ] {
        assert_eq!(advice(text), ["--doubtful-links no", "--doubtful-links yes"], "{text}");
        check_with(text, |options| options.doubtful_links = Some(false), "a-b/b-c/c-d");
    }
    check("from,to,weight\na,b,2\nb,c,NA\nc,d,2", "a-b/b-c/c-d");
}

#[test]
fn each_syntax_is_followed_to_the_letter() {
    for text in [
        "a b\n%{\na c\n %{\n %}\nx y\n%}\nb c",
        "E = ...\n[ ... % the links\n'a' 'b'\n'b' 'c'];",
        "---\nb: &near {a: 1}\nc:\n  <<: {b: 1}",
        r#"{"a": {"b": 1.5, "c": null}, "b": {"b": NaN, "c": 1.5}}"#,
        "*Vertices 3\n1 a\n2 b\n3 c\n*Edges\n1: 1 2\n2: 2 3",
        "<graph><node id='a'><data><x:node/></data></node><node id='b'/><node id='c'/><edge source='a' target='b'/><edge source='b' target='c'/></graph>",
        "> A\n  a b c\na 0 1 0\nb 1 0 1\nc 0 1 0",
        "<graph><node id='a'/><node id='b'/><node id='c'/><edge source='a' target='b'/><edge source='b' target='c'/></graph>",
    ] {
        check(text, "a-b/b-c");
    }
    check("u,v\n\"a\n%{\nb\n%}\nc\",#UNKNOWN!", "a\n%{\nb\n%}\nc-#UNKNOWN!");
    check("graph {\n\"\\\"\n%{\nb\n%}\nc\" -- d }", "\"\n%{\nb\n%}\nc-d");
    check("a,x b,y 2\nb,y c,z 3", "a,x-b,y/b,y-c,z");
    check("New York,New Haven\nNew York,New Bern", "New York-New Haven/New York-New Bern");
}
