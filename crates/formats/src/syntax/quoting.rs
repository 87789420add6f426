//! Keeps names as text in tables and in markup.

use std::borrow::Cow;

fn starts_formula(text: &str) -> bool {
    text.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// Undoes the apostrophe that keeps a spreadsheet from running a cell.
pub(crate) fn unguard_formula(cell: &str) -> Option<&str> {
    cell.strip_prefix('\'').filter(|rest| starts_formula(rest))
}

/// A table's cell that holds this text, and that no spreadsheet takes for a formula.
pub fn cell(text: &str) -> Cow<'_, str> {
    let guarded: Cow<str> = if starts_formula(text) { format!("'{text}").into() } else { text.into() };
    let bare = !guarded.contains(|c: char| c.is_whitespace() || "\",;|#%{:".contains(c))
        && !guarded.starts_with(['/', '*', '<', '[', '(']);
    if bare { guarded } else { format!("\"{}\"", guarded.replace('"', "\"\"")).into() }
}

/// Text for XML, HTML or SVG, in content or in an attribute.
pub fn markup(text: &str) -> String {
    escape(text, |c| c.is_control())
}

pub(super) fn escape(text: &str, also: fn(char) -> bool) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            c if also(c) => escaped += &format!("&#{};", u32::from(c)),
            c => escaped.push(c),
        }
    }
    escaped
}
