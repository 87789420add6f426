//! Keeps names as text in markup.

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
