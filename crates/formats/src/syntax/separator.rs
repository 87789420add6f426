//! Finds what separates a table's cells.

use rustc_hash::FxHashSet;

use crate::number::number;

/// How a Python dictionary of attributes starts.
pub(super) const ATTRIBUTE_STARTS: [&str; 3] = ["{}", "{'", "{\""];

pub(super) fn is_comment(line: &str) -> bool {
    line.starts_with(['#', '%']) || line.starts_with("//")
}

/// The length of a name such as `(0, 1)` at the start of a text, or 0. Its separators are not the table's.
pub(super) fn tuple_length(text: &str) -> usize {
    /// Bounds the look-ahead, so that a line of open brackets is read in linear time.
    const LONGEST: usize = 400;
    if !text.starts_with('(') {
        return 0;
    }
    let mut depth = 0;
    let closes = |byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    };
    text.bytes().take(LONGEST).take_while(|&byte| byte != b'\n').position(closes).map_or(0, |last| last + 1)
}

pub(super) fn is_hashtag(text: &str) -> bool {
    text.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
}

/// What two tabs between numbers mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tabs {
    /// They line up the columns of a table that has no use for an empty cell.
    MayAlign,
    /// An empty cell lies between them.
    EndCells,
}

/// A text's first rows, without what stands in quotes.
pub(super) struct Sample(Vec<String>);

impl Sample {
    pub(super) fn of(text: &str) -> Self {
        Self(records(text).take(500).map(|record| outside_quotes(&record)).collect())
    }

    /// The separator, or `None` for runs of white space.
    pub(super) fn separator(&self, tabs: Tabs) -> Option<char> {
        let holding = |mark: char| self.0.iter().filter(|line| line.contains(mark)).count();
        let usual = |&mark: &char| 2 * holding(mark) >= self.0.len().max(1) && separates(mark, &self.0, tabs);
        // A mark on every row beats one that only most rows have, inside their names. Ties go to the rarer mark.
        let mark = [',', '|', ';', '\t'].into_iter().filter(usual).max_by_key(|&mark| holding(mark))?;
        // Every name may hold a comma, and then only the spaces show that names come again.
        let is_in_names = self.is_linked_by(' ')
            && !self.shares_names(mark)
            && self.0.iter().all(|line| is_inside(line, mark));
        (!is_in_names).then_some(mark)
    }

    /// The separators, other than the one that was taken, that would make a list of edges.
    pub(super) fn others(&self, taken: char) -> impl Iterator<Item = char> {
        " \t,;|:/&@~^_+=".chars().filter(move |&mark| mark != taken && self.is_linked_by(mark))
    }

    /// Whether a mark splits every row into as many cells, and those could be edges.
    fn is_linked_by(&self, mark: char) -> bool {
        let width = |line| cells(line, mark).count();
        self.0.iter().all(|line| width(line) > 1 && width(line) == width(&self.0[0]))
            && self.shares_names(mark)
    }

    /// Whether some name is in both of the first two columns.
    fn shares_names(&self, mark: char) -> bool {
        let column =
            |place| self.0.iter().filter_map(|line| cells(line, mark).nth(place)).collect::<FxHashSet<_>>();
        !column(0).is_disjoint(&column(1))
    }
}

/// Whether a mark stands only inside words, and never beside a space.
fn is_inside(line: &str, mark: char) -> bool {
    !mark.is_whitespace()
        && line.split_whitespace().all(|word| !word.starts_with(mark) && !word.ends_with(mark))
}

fn cells(line: &str, mark: char) -> impl Iterator<Item = &str> {
    let cells = line.split(move |c: char| c == mark || (mark == ' ' && c.is_whitespace()));
    cells.map(str::trim).filter(move |cell| mark != ' ' || !cell.is_empty())
}

/// The lines that may hold data, joined where a quoted name runs over a line end.
fn records(text: &str) -> impl Iterator<Item = String> {
    let is_data = |line: &&str| !is_comment(line) || (is_hashtag(line) && line[1..].contains('#'));
    let mut lines = text.lines().map(str::trim_start);
    std::iter::from_fn(move || {
        let mut record = lines.by_ref().filter(|line| !line.is_empty()).find(is_data)?.to_owned();
        let starts_cell = |(before, _): (&str, _)| !before.ends_with(char::is_alphanumeric);
        let mut open =
            record.matches('"').count() % 2 == 1 && record.split_once('"').is_some_and(starts_cell);
        while let Some(line) = open.then(|| lines.next()).flatten() {
            open = line.matches('"').count() % 2 == 0;
            record += line;
        }
        Some(record)
    })
}

/// Whether a frequent mark stands between cells, and not inside them or after them.
fn separates(mark: char, sample: &[String], tabs: Tabs) -> bool {
    let holding = || sample.iter().filter(|line| line.contains(mark));
    let most =
        |test: &dyn Fn(&str) -> bool| 2 * holding().filter(|line| test(line)).count() > holding().count();
    match mark {
        '\t' => {
            let aligns = |line: &str| tabs == Tabs::MayAlign && line.contains("\t\t");
            !most(&|line| all_numbers(line) && (line.trim().contains(' ') || aligns(line)))
                || most(&|line| line.starts_with('\t'))
        }
        ',' => !most(&has_decimal_commas),
        _ => !most(&|line| {
            line.trim_end().trim_end_matches(mark).contains(',')
                && !line.trim_end().trim_end_matches(mark).contains(mark)
        }),
    }
}

fn all_numbers(line: &str) -> bool {
    line.split_whitespace().all(|word| number(word).is_some())
}

/// `a b 0,5`, or `0,5 0,25 0,25`.
fn has_decimal_commas(line: &str) -> bool {
    let decimal = |word: &str| number(word).is_some() && !word.starts_with(',') && !word.ends_with(',');
    let words: Vec<_> = line.split_whitespace().collect();
    let plain_ends = words.len() > 2 && !words[..2].iter().any(|word| word.contains(','));
    (plain_ends || (words.len() > 1 && all_numbers(line)))
        && words.iter().all(|word| !word.contains(',') || decimal(word))
}

/// The line with each quoted stretch or tuple as one letter, and without NetworkX's attributes or a comment.
fn outside_quotes(line: &str) -> String {
    let line = ATTRIBUTE_STARTS
        .iter()
        .chain(&[" # "])
        .fold(line, |line, start| line.split(start).next().unwrap_or(line));
    let unquoted = line.split('"').step_by(2).collect::<Vec<_>>().join("q");
    let (mut outside, mut rest) = (String::new(), &unquoted[..]);
    while let Some(open) = rest.find('(') {
        outside += &rest[..open];
        outside.push('t');
        rest = &rest[open + tuple_length(&rest[open..]).max(1)..];
    }
    outside + rest
}
