//! The report: one HTML file that needs nothing else to be shown.

use fdc_formats::write::markup;

use super::claim::{Claim, Figure, Findings, Table, Verdict};
use super::theorems::Theorems;
use crate::cli::report::word;

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>The paper, recomputed</title>
<style>
body { font: 16px/1.45 system-ui, sans-serif; color: #1d1d1d; max-width: 74rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { text-align: left; vertical-align: top; padding: .35rem .7rem; border-bottom: 1px solid #ddd }
tbody th { font-weight: 600; white-space: nowrap }
.wide { overflow-x: auto }
.refuted { color: #a33f00; font-weight: 700 }
.confirmed { color: #00598c }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(32rem, 100%), 1fr)); gap: 1.5rem }
figure { margin: 0 }
figure svg { width: 100%; height: auto; border: 1px solid #ddd }
summary { cursor: pointer; margin: .5rem 0 }
</style>
</head>
<body>
<h1>The paper, recomputed</h1>
<p>S. Jafarizadeh and A. Jamalipour, <cite>Weight Optimization for Distributed Average Consensus Algorithm in
Symmetric, CCS &amp; KCS Star Networks</cite>.</p>
<p>A bracket is a proven range for the optimum, and <code>fdc check</code> rechecks any certificate linked here.
An exact optimum that is not marked as proven is a conjecture, which holds to the digits stated.
“Confirmed” speaks for the cases that were tried. One unit in a printed last digit counts as agreement, and so do
four standard errors in a simulation. “Not reproduced” means that our figure differs, and that nothing proves the
paper’s wrong.</p>
"#;

pub(super) fn report(findings: &Findings) -> String {
    let mut page = format!("{HEAD}<p><strong>{}</strong></p>\n", findings.tally());
    let section =
        |title: &str, verdict| claims(title, findings.claims.iter().filter(|claim| claim.verdict == verdict));
    page += &format!("<h2>Theorems</h2>\n{}", findings.theorems.iter().map(theorems).collect::<String>());
    page += &section("Refuted", Verdict::Refuted);
    page += &section("Confirmed", Verdict::Confirmed);
    page += &section("Not reproduced", Verdict::NotReproduced);
    page += &section("Confirmed within sampling error", Verdict::WithinSamplingError);
    let mut figures: Vec<_> = findings.figures.iter().collect();
    figures.sort_by_key(|figure| figure.name);
    page += &format!(
        "<h2>Figures</h2>\n<div class=\"figures\">\n{}</div>\n",
        figures.into_iter().map(figure).collect::<String>()
    );
    let mut tables: Vec<_> = findings.tables.iter().collect();
    tables.sort_by_key(|table| &table.name);
    page + "<h2>Tables</h2>\n" + &tables.into_iter().map(table).collect::<String>() + "</body>\n</html>\n"
}

fn grid(header: &[impl AsRef<str>], rows: impl Iterator<Item = String>) -> String {
    let header: String = header.iter().map(|title| format!("<th>{}</th>", markup(title.as_ref()))).collect();
    let rows: String = rows.map(|cells| format!("<tr>{cells}</tr>\n")).collect();
    format!(
        "<div class=\"wide\"><table>\n<thead><tr>{header}</tr></thead>\n<tbody>\n{rows}</tbody></table></div>\n"
    )
}

fn claims<'a>(title: &str, claims: impl Iterator<Item = &'a Claim>) -> String {
    let row = |claim: &Claim| {
        let link = |file: &String| {
            let name = file.trim_end_matches(".certificate.json").rsplit('-').next().unwrap_or("");
            format!(" <a href=\"{file}\">certificate:&nbsp;{name}</a>")
        };
        let (verdict, links) =
            (word(&claim.verdict), claim.certificates.iter().map(link).collect::<String>());
        let (id, printed, ours) = (&claim.id, markup(&claim.printed), markup(&claim.computed));
        let optima: String =
            claim.optima.iter().map(|optimum| format!("<br>{}", markup(&optimum.to_string()))).collect();
        format!(
            "<th>{id}</th><td>{printed}</td><td>{ours}{optima}{links}</td><td class=\"{verdict}\">{verdict}</td>"
        )
    };
    format!("<h2>{title}</h2>\n{}", grid(&["claim", "printed", "ours", "verdict"], claims.map(row)))
}

fn theorems(of: &Theorems) -> String {
    let items: String = of.lines().iter().map(|line| format!("<li>{}</li>\n", markup(line))).collect();
    let summary = format!(
        "<b>{}</b> {} (<a href=\"{}\">certificate</a>)",
        of.spec,
        markup(of.statement),
        of.certificate
    );
    format!("<details open><summary>{summary}</summary>\n<ul>\n{items}</ul></details>\n")
}

fn figure(figure: &Figure) -> String {
    format!(
        "<figure>{}<figcaption><b>{}</b> {}</figcaption></figure>\n",
        figure.svg,
        figure.name,
        markup(&figure.caption)
    )
}

fn table(table: &Table) -> String {
    let rows =
        table.rows.iter().map(|row| row.iter().map(|cell| format!("<td>{}</td>", markup(cell))).collect());
    let (name, open) = (&table.name, if table.rows.len() <= 20 { " open" } else { "" });
    let summary = format!("<b>{name}</b> {} (<a href=\"{name}.csv\">CSV</a>)", markup(&table.caption));
    format!("<details{open}><summary>{summary}</summary>\n{}</details>\n", grid(&table.header, rows))
}
