//! Reads text as a file, and spells what it says as the command would.

use std::collections::BTreeSet;

use fdc_formats::read::{ReadOptions, network_from_bytes};
use fdc_formats::{Front, Result};
use fdc_graph::Network;
use proptest::test_runner::{Config, RngSeed};

pub(crate) fn read_with(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<(Network, Vec<String>)> {
    let read = network_from_bytes(&bytes.into(), "".as_ref(), options)?;
    Ok((read.network, read.notes.iter().map(|note| note.spelled(Front::Command)).collect()))
}

pub(crate) fn read(bytes: impl Into<Vec<u8>>) -> Result<(Network, Vec<String>)> {
    read_with(bytes, &ReadOptions::default())
}

pub(crate) fn edges(network: &Network) -> BTreeSet<(String, String)> {
    network
        .edges()
        .map(|(u, v)| (network.name(u), network.name(v)))
        .map(|(u, v)| (u.min(v).into(), u.max(v).into()))
        .collect()
}

/// `expected` lists edges as `a-b`, with `/` between them.
#[track_caller]
pub(crate) fn check(text: impl Into<Vec<u8>>, expected: &str) {
    check_with(text, |_| {}, expected);
}

#[track_caller]
pub(crate) fn check_with(text: impl Into<Vec<u8>>, set: impl FnOnce(&mut ReadOptions), expected: &str) {
    let mut options = ReadOptions::default();
    set(&mut options);
    let text = text.into();
    let (network, _) = read_with(text.clone(), &options)
        .unwrap_or_else(|error| panic!("{error} in {:?}", String::from_utf8_lossy(&text)));
    let expected = expected
        .split('/')
        .map(|edge| edge.split_once('-').unwrap())
        .map(|(u, v)| (u.min(v).into(), u.max(v).into()));
    assert_eq!(edges(&network), expected.collect(), "{:?}", String::from_utf8_lossy(&text));
}

#[track_caller]
pub(crate) fn refusal(text: impl Into<Vec<u8>>) -> String {
    let text = text.into();
    let read = read(text.clone()).map(|made| edges(&made.0));
    read.expect_err(&String::from_utf8_lossy(&text)).message().spelled(Front::Command)
}

/// The flags that a refusal advises, in its order.
#[track_caller]
pub(crate) fn advice(text: impl Into<Vec<u8>>) -> Vec<String> {
    refusal(text).split("; ").filter_map(|clause| Some(clause.split_once(" gives ")?.0.to_owned())).collect()
}

/// Each text must be refused with its words.
#[track_caller]
pub(crate) fn refuses<'a>(cases: impl IntoIterator<Item = (&'a str, &'a str)>) {
    for (text, cause) in cases {
        let message = refusal(text);
        assert!(message.contains(cause), "{text:?} gave {message:?}");
    }
}

pub(crate) fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
