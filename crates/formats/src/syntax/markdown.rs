//! Markdown's tables and code fences, and the ruled tables that databases print.

use super::table::{Cells, Table};
use crate::text::content_lines;
use crate::{Error, Result};

/// The text inside a fence that holds all of it. Lines keep their numbers.
pub(crate) fn unfence(text: &str) -> Option<String> {
    let (opening, inside) = text.trim_start().strip_prefix("```")?.split_once('\n')?;
    let inside = inside.trim_end().strip_suffix("```").filter(|_| !opening.contains('`'))?;
    let above = text[..text.find('`')?].matches('\n').count() + 1;
    Some("\n".repeat(above) + inside)
}

fn is_rule(line: &str) -> bool {
    line.contains('-') && line.contains(['|', '+']) && line.chars().all(|c| "|+-:= \t".contains(c))
}

/// The table, if a rule stands above or below the first row and every row has bars.
pub(crate) fn table(text: &str) -> Result<Option<Table>> {
    let lines =
        || content_lines(text, &[]).skip_while(|(_, line)| line.starts_with('#') && !line.contains('|'));
    let ruled: Vec<_> = lines().take(3).map(|(_, line)| is_rule(line)).collect();
    if !ruled.iter().take(2).any(|&rule| rule)
        || !lines().all(|(_, line)| line.contains('|') || is_rule(line))
    {
        return Ok(None);
    }
    if let Some((line, _)) = lines().skip(2).find(|(_, line)| !ruled[0] && is_rule(line)) {
        return Err(Error::at(line, "a second table starts here; keep one to a file"));
    }
    let mut table = Table::new(Cells::Marked);
    for (line, content) in lines().filter(|(_, line)| !is_rule(line)) {
        let content = content.strip_prefix('|').unwrap_or(content);
        // No text that is read holds a NUL, so one can stand for an escaped bar.
        for cell in content.replace(r"\|", "\0").split_terminator('|').map(str::trim) {
            let bare = ["**", "`"].iter().find_map(|mark| cell.strip_prefix(mark)?.strip_suffix(mark));
            table.push(&bare.unwrap_or(cell).replace('\0', "|"));
        }
        if !ruled[0] && table.header.is_none() {
            table.header = Some(content.contains(|c: char| c != '|' && !c.is_whitespace()));
        }
        table.end_line(line)?;
    }
    Ok(Some(table))
}
