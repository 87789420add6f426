//! Any bytes, under any format and options, are read or refused without a panic.
//! What is read is written again, and must come back as the same graph.

#![no_main]

use fdc_formats::read::{ReadOptions, network_from_bytes};
use fdc_formats::{Format, write};

const FORMATS: &str = "edgelist matrix adjlist neighbours incidence edge-index mtx npy json yaml gml graphml gexf \
    dot pajek dimacs metis konect matpower graph6";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The length picks the options, so that ordinary files serve as seeds.
    let mut chosen = ReadOptions::default();
    chosen.format = FORMATS.split_whitespace().nth(bytes.len() % 23).and_then(|name| name.parse().ok());
    chosen.radius = (bytes.len() % 7 == 0).then_some(1.0);
    chosen.header = [None, Some(true), Some(false)][bytes.len() % 3];
    chosen.largest_component = true;
    for options in [ReadOptions::default(), chosen] {
        let Ok(read) = network_from_bytes(bytes, "".as_ref(), &options) else { continue };
        let json = write::graph(&read.network, Format::Json).unwrap();
        let again = network_from_bytes(&json, "".as_ref(), &ReadOptions::default()).unwrap().network;
        assert!(again.names().eq(read.network.names()) && again.edges().eq(read.network.edges()));
    }
});
