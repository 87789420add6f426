//! Writes a family file again, with other ranges or with more formulas. What does not change keeps its comments.

use fdc_algebra::Meaning;
use fdc_problem::Problem;
use toml_edit::{ArrayOfTables, DocumentMut, InlineTable, Table, value};

use super::definition::{FamilyFile, Form};
use super::parameter::Span;

/// What is to change in a family file.
pub struct Revision<'a> {
    /// The problem.
    pub problem: Problem,
    /// The span of each parameter.
    pub spans: &'a [Span],
    /// An optimum, for a file that claims none.
    pub optimum: Option<(Form, String)>,
    /// Links and their weights, in place of all that it has.
    pub links: Option<&'a [(String, Option<String>)]>,
}

impl FamilyFile {
    /// The text of the file after a revision.
    pub fn revised(&self, revision: &Revision) -> String {
        let mut document: DocumentMut = self.links[0].written.source.parse().expect("it was read before");
        let spans = self
            .parameters
            .iter()
            .zip(revision.spans)
            .map(|(parameter, span)| (&parameter.name, span.to_string()));
        document["parameters"] = value(InlineTable::from_iter(spans));
        document["problem"] = value(revision.problem.to_string());
        match revision.optimum.as_ref().filter(|_| self.optimum.is_none()) {
            Some((Form::Slem, text)) => document["slem"] = value(text),
            Some((Form::Equation, text)) => document["equation"] = value(text),
            Some((Form::Polynomial { skipped }, text)) => {
                document["polynomial"] = value(text);
                document.extend((*skipped > 0).then(|| ("root", value(*skipped as i64 + 1))));
            }
            None => {}
        }
        if let Some(links) = revision.links {
            let table = |(link, weight): &(String, Option<String>)| {
                Table::from_iter(
                    [("link", value(link))]
                        .into_iter()
                        .chain(weight.iter().map(|weight| ("weight", value(weight)))),
                )
            };
            document["edge"] = ArrayOfTables::from_iter(links.iter().map(table)).into();
        }
        document.to_string()
    }

    /// A link as text, where the parameters have these meanings.
    pub fn link_at(&self, link: usize, parameters: &[Meaning]) -> String {
        self.link_text(link, &self.meanings(parameters))
    }

    /// The range of each index as text, where the parameters have these meanings.
    pub fn indices_at(&self, parameters: &[Meaning]) -> Vec<(String, [String; 2])> {
        let meanings = self.meanings(parameters);
        let ends =
            |index: &super::definition::Index| index.ends.each_ref().map(|end| self.text_of(end, &meanings));
        self.indices.iter().map(|index| (index.name.clone(), ends(index))).collect()
    }
}
