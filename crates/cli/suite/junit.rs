//! The JUnit XML that CI services read.

use super::judge::Outcome;
use crate::cli::terminal::printable;

fn text(text: &str) -> String {
    fdc_formats::write::markup(&printable(text))
}

pub(super) fn report(suite: &str, outcomes: &[Outcome]) -> String {
    let (suite, failures) = (text(suite), outcomes.iter().filter(|outcome| !outcome.passed).count());
    let seconds: f64 = outcomes.iter().map(|outcome| outcome.seconds).sum();
    let totals =
        format!("tests=\"{}\" failures=\"{failures}\" errors=\"0\" time=\"{seconds:.3}\"", outcomes.len());
    let case = |outcome: &Outcome| {
        let message = text(&format!("expected {}; found {}", outcome.expected, outcome.found));
        let end = if outcome.passed {
            "/>".into()
        } else {
            format!("><failure message=\"{message}\">{message}</failure></testcase>")
        };
        format!(
            "    <testcase classname=\"{suite}\" name=\"{}\" time=\"{:.3}\"{end}\n",
            text(&outcome.name),
            outcome.seconds
        )
    };
    let cases: String = outcomes.iter().map(case).collect();
    let declaration = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>";
    format!(
        "{declaration}\n<testsuites {totals}>\n  <testsuite name=\"{suite}\" {totals}>\n{cases}  </testsuite>\n</testsuites>\n"
    )
}
