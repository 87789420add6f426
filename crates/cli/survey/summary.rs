//! The members as a short table for people.

use std::collections::{BTreeMap, BTreeSet};

use fdc::{LinkWeights, Member, Problem, Survey, Verdict, Verification};

use crate::cli::report::{self, counted, line, word};

/// A table shows no more rows than this.
const ROWS: usize = 8;

/// `details` are the lines about the survey's foremost member. They lead, unless all is well.
pub(crate) fn summary(
    name: &str,
    result: &Verification,
    survey: &Survey,
    details: Vec<String>,
) -> Vec<String> {
    let mut lines = Vec::new();
    if survey.members.iter().any(|member| member.spec == survey.member && member.verdict != Verdict::Optimal)
    {
        let label = if survey.counterexample.is_some() { "fails at" } else { "open at" };
        lines.push(line(label, &survey.member));
        lines.extend(details.into_iter().chain(weights(survey)).chain([String::new()]));
    }
    lines.push(line("family", name));
    lines.push(line(
        "verdict",
        format!("{} ({}): {}", word(&result.verdict), word(&result.problem), tally(survey)),
    ));
    lines.push(line("tried", tried(survey)));
    if result.verdict == Verdict::Optimal {
        lines.push(line("scope", "these members were sampled, and nothing is proven of any other"));
    }
    let header = ["member", "nodes", "edges", "verdict", report::name(result.problem), "formula", "SDP"];
    let members = spread(&survey.members);
    lines.extend(
        [String::new()]
            .into_iter()
            .chain(report::table(header, members.iter().map(|member| row(member, result.problem)))),
    );
    if members.len() < survey.members.len() {
        lines.push(format!(
            "{} of {} are shown; --output FILE.csv saves them all",
            members.len(),
            survey.members.len()
        ));
    }
    lines
}

/// The best weights of the foremost member, beside those that are claimed.
pub(crate) fn weights(survey: &Survey) -> Vec<String> {
    let row = |link: &LinkWeights| {
        let [least, most] = link.best.map(shown);
        let best = if least == most { least } else { format!("{least} to {most}") };
        let claimed = link.claimed.map_or("-".into(), shown);
        [link.link.clone(), link.count.to_string(), claimed, best]
    };
    let miss = |link: &LinkWeights| link.claimed.map_or(0.0, |claimed| (claimed - link.best[0]).abs());
    let mut links: Vec<_> = survey.links.iter().collect();
    if links.len() > ROWS {
        links.sort_by(|a, b| miss(b).total_cmp(&miss(a)));
    }
    let table =
        report::table(["link", "edges", "claimed", "best found"], links.iter().copied().take(ROWS).map(row));
    let rest =
        (links.len() > ROWS).then(|| format!("those are the {ROWS} of {} that differ most", links.len()));
    [String::new()].into_iter().chain(table).chain(rest).collect()
}

/// A small weight keeps its digits too.
fn shown(weight: f64) -> String {
    if weight == 0.0 || (1e-2..1e3).contains(&weight.abs()) {
        format!("{weight:.7}")
    } else {
        format!("{weight:.5e}")
    }
}

fn tally(survey: &Survey) -> String {
    let mut counts = BTreeMap::<_, usize>::new();
    survey.members.iter().for_each(|member| *counts.entry(word(&member.verdict)).or_default() += 1);
    let members = counted(survey.members.len(), "member");
    match counts.len() {
        _ if survey.members.len() == 1 => members,
        1 => format!("{members}, each {}", counts.into_keys().collect::<String>()),
        _ => format!(
            "of {members}, {}",
            counts.iter().map(|(word, count)| format!("{count} {word}")).collect::<Vec<_>>().join(", ")
        ),
    }
}

/// The values that each parameter took, with each run as a range.
fn tried(survey: &Survey) -> String {
    let mut values = BTreeMap::<_, BTreeSet<_>>::new();
    for (name, &value) in survey.members.iter().flat_map(|member| &member.parameters) {
        values.entry(name).or_default().insert(value);
    }
    let describe = |(name, values): (&String, BTreeSet<u64>)| {
        let run = |run: &[u64]| match run {
            [first, .., last] => format!("{first}..{last}"),
            _ => run[0].to_string(),
        };
        let runs: Vec<_> = Vec::from_iter(values).chunk_by(|a, b| a + 1 == *b).map(run).collect();
        format!("{name} = {}", runs.join(", "))
    };
    values.into_iter().map(describe).collect::<Vec<_>>().join("; ")
}

/// Some members from the smallest to the largest, at about even ratios of their edges.
fn spread(members: &[Member]) -> Vec<&Member> {
    let ([first, .., last], true) = (members, members.len() > ROWS) else { return members.iter().collect() };
    let ratio = (last.edges as f64 / first.edges as f64).powf(1.0 / (ROWS - 1) as f64);
    let place = |row: usize| {
        members.partition_point(|member| (member.edges as f64) < first.edges as f64 * ratio.powi(row as i32))
    };
    let places: BTreeSet<_> = (0..ROWS - 1).map(place).chain([members.len() - 1]).collect();
    places.into_iter().filter_map(|place| members.get(place)).collect()
}

fn row(member: &Member, problem: Problem) -> [String; 7] {
    let milliseconds = |seconds: f64| format!("{:.2} ms", 1e3 * seconds);
    [
        member.spec.rsplit(':').next().unwrap_or_default().into(),
        member.nodes.to_string(),
        member.edges.to_string(),
        word(&member.verdict),
        member.slem.or(member.lambda2).map_or("-".into(), |value| report::figure(problem, value)),
        milliseconds(member.formula_seconds),
        milliseconds(member.solver_seconds),
    ]
}
