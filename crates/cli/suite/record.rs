//! Writes found values into a suite, and leaves its comments, layout and line ends as they are.

use anyhow::{Context, Result};
use toml_edit::{DocumentMut, Item, Table, value};

use super::file::Case;
use super::judge::Outcome;
use super::optimum::Number;
use crate::cli::report::word;

/// `source` is the text of the `stored` bytes, with plain line ends.
pub(super) fn fill(source: &str, stored: &[u8], cases: &[Case], outcomes: &[Outcome]) -> Result<String> {
    let mut document: DocumentMut = source.parse()?;
    let tables = document["case"].as_array_of_tables_mut().context("no cases")?;
    for (outcome, finding) in outcomes.iter().filter_map(|outcome| Some((outcome, outcome.finding.as_ref()?)))
    {
        let table = tables.get_mut(outcome.case).context("no such case")?;
        let is_lambda2 = table.contains_key("lambda2") || (finding.is_lambda2 && !table.contains_key("slem"));
        let values = [
            ("optimum", finding.optimum.as_ref().map(Number::toml)),
            ("verdict", finding.verdict.map(|verdict| value(word(&verdict)))),
            (if is_lambda2 { "lambda2" } else { "slem" }, finding.slem.as_ref().map(Number::toml)),
            ("tolerance", finding.tolerance.map(|tolerance| format!("{tolerance:e}").parse()).transpose()?),
        ];
        for (key, found) in values.into_iter().filter_map(|(key, found)| Some((key, found?))) {
            if cases[outcome.case].graphs.len() == 1 && !table.contains_key(key) {
                table[key] = found;
            } else {
                table.entry(key).or_insert(Item::Table(Table::new()))[&outcome.graph] = found;
            }
        }
    }
    Ok(with_line_ends(&document.to_string(), source, stored))
}

/// Gives each old line the end that it had, and each new one that of the line before. Keeps a byte-order mark.
fn with_line_ends(filled: &str, source: &str, stored: &[u8]) -> String {
    const MARK: &str = "\u{feff}";
    let key = |line: &str| line.split('=').next().map(str::to_owned);
    let mut old = source.lines().zip(line_ends(stored)).peekable();
    let mut text = String::from(if stored.starts_with(MARK.as_bytes()) { MARK } else { "" });
    let mut end = "\n";
    for line in filled.lines() {
        end = old.next_if(|(before, _)| key(before) == key(line)).map_or(end, |(_, end)| end);
        text.extend([line, end]);
    }
    text
}

fn line_ends(stored: &[u8]) -> impl Iterator<Item = &'static str> {
    // UTF-16 has a zero between the two bytes of a pair.
    let mut bytes = stored.iter().filter(|&&byte| byte != 0).peekable();
    std::iter::from_fn(move || match bytes.find(|byte| b"\r\n".contains(byte))? {
        b'\n' => Some("\n"),
        _ => Some(bytes.next_if_eq(&&b'\n').map_or("\r", |_| "\r\n")),
    })
}
