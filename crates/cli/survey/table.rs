//! The members as a table for a spreadsheet.

use fdc::{Member, Problem, Survey};
use fdc_formats::write::cell;

use crate::cli::report::word;

const FIGURES: &str = "claimed,lower,upper,formula_seconds,solver_seconds";

/// A row has the spec, each parameter, and the figures. One that is unknown is an empty cell.
pub(crate) fn csv(survey: &Survey, problem: Problem) -> String {
    let row = |member: &Member| {
        let Member { slem, claimed, lower, upper, formula_seconds, solver_seconds, .. } = *member;
        let figures = [
            slem.or(member.lambda2),
            claimed,
            Some(lower),
            Some(upper),
            Some(formula_seconds),
            Some(solver_seconds),
        ];
        let mut cells = vec![cell(&member.spec).into_owned()];
        cells.extend(member.parameters.values().map(u64::to_string));
        cells.extend([member.nodes.to_string(), member.edges.to_string(), word(&member.verdict)]);
        cells.extend(figures.map(|figure| {
            figure.filter(|figure| figure.is_finite()).map_or(String::new(), |figure| format!("{figure:?}"))
        }));
        cells.join(",") + "\n"
    };
    let names = survey.members.iter().take(1).flat_map(|member| member.parameters.keys());
    let figure = if problem.has_slem() { "slem" } else { "lambda2" };
    let header = format!(
        "spec,{}nodes,edges,verdict,{figure},{FIGURES}\n",
        names.map(|name| format!("{name},")).collect::<String>()
    );
    survey.members.iter().map(row).fold(header, |table, row| table + &row)
}
