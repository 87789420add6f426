//! Writes theorems for a paper.

use fdc_algebra::{Expression, Style};

use super::proof::{Proof, Theorem};
use crate::Problem;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage{amsmath,amsthm}
\newtheorem{theorem}{Theorem}
\begin{document}
\sloppy
";

pub(super) fn document(proof: &Proof) -> String {
    let theorems = proof.theorems.iter().map(|theorem| statement(proof, theorem));
    [PREAMBLE.into()].into_iter().chain(theorems).chain(["\\mbox{}\n\\end{document}\n".into()]).collect()
}

/// A user's text, in the letters that every LaTeX has. Any other character is given by its code point.
fn text(text: &str) -> String {
    let escape = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".into(),
        '^' | '~' => format!("\\{c}{{}}"),
        '<' | '>' | '|' => format!("\\ensuremath{{{c}}}"),
        '[' | ']' | '-' | '`' => format!("{{{c}}}"),
        ' '..='~' => c.into(),
        'À'..='ÿ' if !"×÷ÐÞðþ".contains(c) => c.into(),
        _ => format!("(U+{:04X})", u32::from(c)),
    };
    text.chars().map(escape).collect()
}

fn symbol(name: &str) -> String {
    if name.len() == 1 { name.into() } else { format!("\\textit{{{}}}", text(name)) }
}

fn statement(proof: &Proof, theorem: &Theorem) -> String {
    let names: Vec<_> = theorem.open.as_deref().into_iter().chain(["s"]).collect();
    let symbols: Vec<_> = names.iter().map(|name| symbol(name)).collect();
    let formula = |formula: &str| match Expression::parse(formula, &names) {
        Ok(parsed) => parsed.written(&Vec::from_iter(symbols.iter().map(String::as_str)), Style::Latex),
        Err(_) => format!("\\texttt{{{}}}", text(formula)),
    };
    let fixed = theorem.parameters.iter().map(|(name, value)| format!(", with ${} = {value}$", symbol(name)));
    let range = theorem.from.map(|from| match theorem.to {
        Some(to) => format!(", for every integer ${from} \\le {} \\le {to}$", symbols[0]),
        None => format!(", for every integer ${} \\ge {from}$", symbols[0]),
    });
    let members: String = fixed.chain(range).collect();
    let allowed =
        if proof.problem == Problem::Fdla { "symmetric weights" } else { "reversible Markov chains" };
    let optimum = match (&theorem.slem, theorem.root) {
        (Some(slem), _) => format!("$\\displaystyle s = {}$", formula(slem)),
        (None, 1) => format!("the largest root $s < 1$ of ${}$", formula(&theorem.polynomial)),
        (None, root) => format!(
            "the root $s$ of ${}$ that has {} others between it and 1",
            formula(&theorem.polynomial),
            root - 1
        ),
    };
    let weights = theorem.weights.iter().map(|of| {
        let weight = of
            .weight
            .as_deref()
            .map_or("a suitable weight".into(), |weight| format!("$\\displaystyle {}$", formula(weight)));
        format!("\\item {weight} on \\texttt{{{}}}\n", text(&of.link))
    });
    let ranges = theorem.indices.iter().map(|(name, [first, last])| {
        format!("${} \\le {} \\le {}$", formula(first), symbol(name), formula(last))
    });
    let ranges = Some(ranges.collect::<Vec<_>>().join(", ")).filter(|ranges| !ranges.is_empty());
    format!(
        "\\begin{{theorem}}\nOn \\emph{{{}}}{members}, the least second largest eigenvalue modulus of all {allowed} is {optimum}.\nThese weights reach it{}:\n\\begin{{itemize}}\n{}\\end{{itemize}}\n\\end{{theorem}}\n\n",
        text(&proof.name),
        ranges.map_or(String::new(), |ranges| format!(", where {ranges}")),
        weights.collect::<String>()
    )
}
