//! Keeps a name as text in a table's cell.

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
        && !guarded.contains(['(', ')', '[', ']', '}', '>', '=', '→', '←', '↔', '⟷', '…'])
        && !guarded.contains("--")
        && !guarded.starts_with(['/', '*', '<', '`'])
        && !guarded.starts_with("..");
    if bare { guarded } else { format!("\"{}\"", guarded.replace('"', "\"\"")).into() }
}
