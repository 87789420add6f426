//! Formats that say what they mean, packed and binary files, and their limits.

use std::io::{Cursor, Write};

use fdc_formats::read::{ReadOptions, network_from_bytes};
use fdc_formats::{Fault, Format, weights, write};
use fdc_graph::Network;
use zip::write::SimpleFileOptions;

use crate::support::{advice, check, check_with, read, refusal, refuses};

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn gzipped(content: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(content).unwrap();
    packer.finish().unwrap()
}

/// `sheet` follows the opening of the rows, and `settings` the list of sheets.
fn book(sheet: &str, settings: &str) -> Vec<u8> {
    let relation = |kind: &str, target: &str| {
        let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(r#"<Relationships><Relationship Id="a" Type="{kind}" Target="{target}"/></Relationships>"#)
    };
    let index = format!(r#"<workbook><sheets><sheet name="Links" r:id="a"/></sheets>{settings}</workbook>"#);
    zipped(&[
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml").as_bytes()),
        ("xl/workbook.xml", index.as_bytes()),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/1.xml").as_bytes()),
        ("xl/sharedStrings.xml", b"<sst><si><r><t>Ba</t></r><r><t>sel</t></r><rPh><t>x</t></rPh></si></sst>"),
        ("xl/worksheets/1.xml", format!("<worksheet><sheetData>{sheet}</worksheet>").as_bytes()),
    ])
}

fn workbook(rows: &str) -> Vec<u8> {
    book(&format!("{rows}</sheetData>"), "")
}

fn npy(kind: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': {kind}, 'fortran_order': False, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

const CASE: &str = "function mpc = three\nmpc.baseMVA = 100;\n\
    mpc.bus = [ % id, type\n1 3 135/sqrt(3);\n2 1 0;\n3 1 0;\n9 4 0;\n];\n\
    mpc.branch = [\n1 2 0 0 0 0 0 0 0 0 1;\n% 1 3 0 0 0 0 0 0 0 0 1;\n1 3 0 0 0 0 0 0 0 0 0\n3 9 0 0 0 0 0 0 0 0 1; 2 3 0 0 0 0 0 0 0 0 1];\n\
    mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / 2;\n";

#[test]
fn the_formats_of_other_fields_follow_their_specs() {
    for text in [
        CASE,
        "3 2\n2\n1 3\n2",
        "% sizes, two weights a node, and weights on edges\n3 2 111 2\n1 5 5 2 7\n1 5 5 1 7 3 8\n1 5 5 2 8",
        "% asym posweighted\n% 2 3 3\n1 2 5 1700000000\n3 2 1 1700000001",
        "<gexf><graph><nodes><node id='a' label='1'/><node id='b' label='2'/><node id='c' label='3'/></nodes>\
         <edges><edge source='a' target='b'/><edge source='c' target='b'/></edges></graph></gexf>",
        "*Network x\n*Description y\n*Vertices 3 1\n1 2\n2 1\n3 3\n*Matrix\n1 1",
        "%%MatrixMarket matrix coordinate integer general\n3 2 4\n1 1 1\n2 1 -1\n2 2 1\n3 2 -1",
        "graph { subgraph s { 1 } subgraph s { 3 } 2 -- subgraph s {} }",
    ] {
        check(text, "1-2/2-3");
    }
    check("% bip unweighted\n1 1\n1 2", "L1-R1/L1-R2");
    check("graph { a\u{3000}b -- c }", "a\u{3000}b-c");
    check(
        r#"graph [ node [ id 0 label "&yuml; & &uuml;" ] node [ id 1 label "&lt;&#65;" ] edge [ source 0 target 1 ] ]"#,
        "ÿ & ü-<A",
    );
    refuses([
        (&*format!("{CASE}mpc.branch(1, BR_STATUS) = 0;"), "never run"),
        (&CASE[..CASE.find("3 9").unwrap()], "cut short"),
        ("% sym unweighted\n% 3 3 3\n1 2\n2 3", "3 edges are promised"),
    ]);
}

#[test]
fn dot_keeps_backslashes_and_still_reads_what_was_written_before() {
    check(r#"graph { "a\\b" -- "a\b" }"#, r"a\\b-a\b");
    check("graph {\n  \"a\\\\b\";\n  \"c\";\n  \"a\\\\b\" -- \"c\";\n}\n", r"a\b-c");
    let network = Network::new(vec![r"a\b".into(), "c".into()], &[(0, 1)]).unwrap();
    assert!(
        String::from_utf8(write::graph(&network, Format::Dot).unwrap()).unwrap().contains(r#""a\b" -- "c""#)
    );
}

#[test]
fn one_of_several_parts_is_read_only_when_it_is_chosen() {
    let json = br#"{"xy": [[0.5, 1], [1, 0.5], [2, 2]], "one": [[1, 2]], "two": {"A": [[1, 2], [2, 3]], "B": [[5, 6], [6, 7]]}}"#;
    assert_eq!(advice(json), ["--select two.A", "--select two.B"]);
    let archive =
        gzipped(&zipped(&[("README", b"Two graphs"), ("a.txt", b"a b"), ("b.json.gz", &gzipped(json))]));
    assert_eq!(advice(&*archive), ["--select a.txt", "--select b.json.gz/two.A", "--select b.json.gz/two.B"]);
    assert_eq!(advice(zipped(&[("a", b"?"), ("b", json)])), ["--select b/two.A", "--select b/two.B"]);
    check_with(&*archive, |options| options.select = Some("a.txt".into()), "a-b");

    let mut options = ReadOptions::default();
    options.select = Some("b.json.gz/two.B".into());
    let read_as = network_from_bytes(&archive, "".as_ref(), &options).unwrap().read_as;
    assert_eq!(
        read_as,
        r#"a list of edges, from the key "two.B" in JSON in gzip in the file "b.json.gz" of a zip archive in gzip"#
    );
    assert!(network_from_bytes(b"a b", "".as_ref(), &options).unwrap_err().to_string().contains("no part"));
}

#[test]
fn a_workbook_gives_the_values_of_its_cells() {
    let row = |second: &str| {
        workbook(&format!(r#"<row r="3"><c r="B3" t="s"><v>0</v></c><c r="C3"{second}</c></row>"#))
    };
    check(row(r#" t="inlineStr"><is><t>A&amp;B</t></is>"#), "Basel-A&B");
    check(row("><f>1+1</f><v>2</v>"), "Basel-2");
    assert!(refusal(row("><f>1+1</f>")).contains("line 3: a cell holds an error, or a formula"));
    check(row(r#" t="inlineStr"><v>x</v><is><t>x</t></is>"#), "Basel-x");
    check(row(r#"><v>7</v></c><c t="e"><v>#DIV/0!</v>"#), "Basel-7");
    assert!(refusal(row("><v>12345678901234567891</v>")).contains("over 15 digits"));

    let zero = "<row><c><v>1</v></c><c><f>2*3</f><v>0</v></c></row></sheetData>";
    check(book(zero, ""), "1-0");
    assert!(refusal(book(zero, r#"<calcPr fullCalcOnLoad="1"/>"#)).contains("never calculated"));
    let merged = r#"<row><c t="s"><v>0</v></c></row><row><c><v>7</v></c><c><v>8</v></c></row>
        <row><c r="B3"><v>9</v></c></row></sheetData>
        <mergeCells><mergeCell ref="A1:B1"/><mergeCell ref="A2:A3"/></mergeCells>"#;
    check(book(merged, ""), "7-8/7-9");
    check_with(book(merged, ""), |options| options.skip = 2, "7-9");
}

#[test]
fn numpy_arrays_follow_their_types() {
    let halves = [0, 0x3c00, 0x3c00, 0x4000_u16].map(u16::to_be_bytes);
    check(npy("'>f2'", "(2L, 2L)", halves.as_flattened()), "0-1/1-2");
    let names = ['é', 'x', 'b', '\0', 'b', '\0', 'c', '\0'].map(|letter| u32::from(letter).to_le_bytes());
    check(npy("'<U2'", "(2, 2)", names.as_flattened()), "éx-b/b-c");
    check(npy("[('t', '|u1'), ('from', '|S1'), ('to', '|S1')]", "(2,)", b"\x09ab\x09bc"), "a-b/b-c");
    let one = npy("'|u1'", "(1, 2)", &[0, 1]);
    assert!(refusal(one.repeat(2)).contains("more data follows"));
    assert!(refusal(npy("'|O'", "(1, 2)", b"")).contains("never run"));
}

#[test]
fn a_stored_false_is_no_link() {
    let words = |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
    // A logical sparse matrix named A, with the entries (2, 1), (3, 1) and (3, 2), of which the second is false.
    let parts =
        [&[6, 8, 0x205, 3][..], &[5, 8, 3, 3], &[0x1_0001, 65], &[5, 12, 1, 2, 2, 0], &[5, 16, 0, 2, 3, 3]];
    for kind in [2, 9] {
        let matrix = words(&[&parts.concat()[..], &[kind, 3, 0x01_00_01, 0]].concat());
        check(
            [&[b' '; 124][..], b"\x00\x01IM", &words(&[14, matrix.len() as u32]), &matrix].concat(),
            "0-1/1-2",
        );
    }
}

#[test]
fn gzip_may_be_padded_and_zip_may_use_any_usual_method() {
    check([gzipped(b"a b\n"), vec![0; 9], gzipped(b"b c\n"), vec![0; 500]].concat(), "a-b/b-c");
    assert!(refusal([gzipped(b"a b\n"), b"b c".into()].concat()).contains("broken"));
    for method in [zip::CompressionMethod::Bzip2, zip::CompressionMethod::Xz] {
        let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
        archive.start_file("a", SimpleFileOptions::default().compression_method(method)).unwrap();
        archive.write_all(b"a b").unwrap();
        check(archive.finish().unwrap().into_inner(), "a-b");
    }
}

#[test]
fn a_damaged_workbook_or_array_is_read_or_refused_without_a_panic() {
    let sheet = r#"<row r="2"><c r="A2" t="s"><v>0</v></c><c r="B2"><f t="shared" ref="B2:B3" si="0">A2</f><v>8</v></c></row>
        <row><c r="B3" s="1"><f t="shared" si="0"/><v>9</v></c></row></sheetData><mergeCells><mergeCell ref="A2:A3"/></mergeCells>"#;
    let array = npy("[('u', '<U1'), ('v', '<f2')]", "(1,)", b"a\0\0\0\0\x3c");
    for change in ["", "0", "9", "Z", ":", "99999999999", "ZZZZZZZZ"] {
        let changed =
            |text: &[u8], place: usize| [&text[..place], change.as_bytes(), &text[place + 1..]].concat();
        (0..array.len()).for_each(|place| _ = read(changed(&array, place)));
        let sheets =
            (0..sheet.len()).map(|place| String::from_utf8(changed(sheet.as_bytes(), place)).unwrap());
        let outcomes: Vec<_> = sheets.map(|sheet| read(book(&sheet, "")).is_ok()).collect();
        assert!(outcomes.contains(&true) && outcomes.contains(&false));
    }
}

#[test]
fn a_binary_file_that_is_not_read_is_called_what_it_is() {
    let tar = [&[b'a'; 257][..], b"ustar\0"].concat();
    for (bytes, name) in [
        (&b"MATLAB 7.3 MAT-file"[..], "-v7"),
        (b"\x80\x04\x95\0", "pickle"),
        (b"(lp0\nI1\na.", "pickle"),
        (&gzipped(&tar), "tar archive"),
        (&zipped(&[("model/data.pkl", b"")]), "PyTorch"),
        (&Vec::from_iter(0..=255), "binary file"),
    ] {
        assert!(refusal(bytes).contains(name), "{}", refusal(bytes));
    }
}

#[test]
fn limits_hold_after_unpacking() {
    let mut promising = zipped(&[("a.txt", b"a b")]);
    let entry = promising.windows(4).position(|window| window == b"PK\x01\x02").unwrap();
    promising[entry + 24..][..4].copy_from_slice(&(1u32 << 30).to_le_bytes());
    let onion = (0..200).fold(b"a b".to_vec(), |inner, _| gzipped(&inner));
    let far_cells: String =
        (1..20_000).map(|row| format!(r#"<row><c r="XFD{row}"><v>1</v></c></row>"#)).collect();
    let doubling: String = (1..40).map(|next| format!("- &a{next} [*a{0}, *a{0}]\n", next - 1)).collect();
    let aliases = format!("- &a0 {}\n{doubling}", "x".repeat(1 << 20));
    let bomb = gzipped(&[0; 1 << 20]).repeat(600);
    for bytes in [promising, onion, workbook(&far_cells), format!("---\n{aliases}").into(), bomb] {
        assert_eq!(read(bytes).unwrap_err().fault(), Fault::Limit);
    }
}

#[test]
fn weights_come_with_their_defaults_and_their_precision() {
    let path = Network::new(["0", "1", "2"].map(String::from).into(), &[(0, 1), (1, 2)]).unwrap();
    let read = |content: &[u8]| {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(content).unwrap();
        weights::read(file.path(), &path, None).unwrap()
    };
    let keys = "<key id='a' attr.name='weight'><default>0.25</default></key><key id='b' attr.name='weight'/>";
    let graphml = format!(
        "<graphml>{keys}<graph><node id='0'/><node id='1'/><node id='2'/><edge source='0' target='1'/>\
         <edge source='1' target='2'><data key='b'>0.5</data></edge></graph></graphml>"
    );
    let weighting = write::Weighting { values: &[0.25, 0.5], ..Default::default() };
    let tensor =
        b"tensor([[0.7500, 0.2500, 0.0000],\n [0.2500, 0.2500, 0.5000],\n [0.0000, 0.5000, 0.5000]])";
    for content in [
        graphml.as_bytes(),
        b"graph { edge [weight=0.5]; { edge [weight=0.25]; 0 -- 1 } 1 -- 2 }",
        b"{'A': [[0, 1, 0], [1, 0, 1], [0, 1, 0]], 'W': {0: {1: 0.25}, 1: {2: {'weight': 0.5}}}}",
        &write::weights(&path, weighting, Format::Mat).unwrap(),
        tensor,
    ] {
        let sides: Vec<_> = read(content).sides.iter().map(|sides| sides[0]).collect();
        assert_eq!(sides, [Some(0.25), Some(0.5)], "{}", String::from_utf8_lossy(content));
    }
    let rounding = |content: &[u8]| read(content).precision.rounding(0.5);
    assert!((5e-5..5.01e-5).contains(&rounding(tensor)));
    let nine_digits = |kind| format!("array([[0, 1, 0.500000000], [1, 2, 0.5]], dtype={kind})").into_bytes();
    assert!(rounding(&nine_digits("float64")) < 1e-9 && rounding(&nine_digits("float32")) > 2e-8);
}
