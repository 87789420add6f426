//! Writes found values into a suite, and leaves its comments and layout as they are.

use anyhow::{Context, Result};
use toml_edit::{DocumentMut, Item, Table, value};

use super::file::Case;
use super::judge::Outcome;
use crate::report::word;

pub(super) fn fill(source: &str, cases: &[Case], outcomes: &[Outcome]) -> Result<String> {
    let mut document: DocumentMut = source.parse()?;
    let tables = document["case"].as_array_of_tables_mut().context("no cases")?;
    for (outcome, finding) in outcomes.iter().filter_map(|outcome| Some((outcome, outcome.finding.as_ref()?)))
    {
        let table = tables.get_mut(outcome.case).context("no such case")?;
        let values = [
            ("optimum", finding.optimum.map(value)),
            ("verdict", finding.verdict.map(|verdict| value(word(&verdict)))),
        ];
        for (key, found) in values.into_iter().filter_map(|(key, found)| Some((key, found?))) {
            if cases[outcome.case].graphs.len() == 1 && !table.contains_key(key) {
                table[key] = found;
            } else {
                table.entry(key).or_insert(Item::Table(Table::new()))[&outcome.graph] = found;
            }
        }
    }
    Ok(document.to_string())
}
