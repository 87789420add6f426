//! The choice of one part by its name, where a file holds several.

use crate::error::quoted;
use crate::options::{Purpose, Request};
use crate::{Error, Mention, Result};

/// A message names at most this many parts.
const SHOWN: usize = 20;

/// The option `select`: a part's name, then perhaps `/` and the name of a part inside it.
pub(super) struct Selection<'a> {
    /// What is left of it.
    pub(super) wanted: Option<&'a str>,
    /// The parts that have been entered, each with its `/`.
    entered: String,
    option: &'static str,
}

impl<'a> Selection<'a> {
    pub(super) fn new(request: Request<'a>) -> Self {
        let option = if request.purpose == Purpose::Weights { "weights_select" } else { "select" };
        Self { wanted: request.options.select.as_deref(), entered: String::new(), option }
    }

    /// The place of the part to read.
    pub(super) fn pick(&mut self, names: &[&str], candidates: &[usize], noun: &str) -> Result<usize> {
        let named = |wanted: &'a str| {
            let inside = |(place, name)| Some((place, Some(wanted.strip_prefix(name)?.strip_prefix('/')?)));
            let whole = names.iter().position(|name| *name == wanted).map(|place| (place, None));
            whole.or_else(|| names.iter().copied().enumerate().find_map(inside))
        };
        if let Some((place, rest)) = self.wanted.and_then(named) {
            (self.wanted, self.entered) = (rest, format!("{}{}/", self.entered, names[place]));
            return Ok(place);
        }
        let able: Vec<_> = candidates.iter().map(|&place| names[place]).collect();
        let cause = match (candidates, self.wanted) {
            // A lone packed file may hold the part that is wanted.
            (&[only], wanted) if wanted.is_none() || noun == "file" => return Ok(only),
            _ if names.is_empty() => format!("no {noun} here holds a table or a matrix"),
            (_, Some(wanted)) => format!("there is no {noun} {}, only {}", quoted(wanted), listed(names)),
            ([], None) => format!("no {noun} looks like the one to read, of {}", listed(names)),
            _ => format!("more than one {noun} could be meant: {}", listed(&able)),
        };
        let offer = |name: &&str| Mention::Part(self.option, format!("{}{name}", self.entered));
        Err(Error::doubt(0, cause, able.iter().take(SHOWN).map(offer)))
    }

    /// Refuses a name that no part took. `content` says what was read.
    pub(super) fn check_used(&self, content: &str) -> Result<()> {
        let Some(unused) = self.wanted else { return Ok(()) };
        let cause = format!("there is no part {}, since {content} holds only one", quoted(unused));
        Err(Error::new(cause).advise("drop {}", [Mention::Option(self.option)]))
    }
}

fn listed(names: &[&str]) -> String {
    let more = if names.len() > SHOWN { ", …" } else { "" };
    names.iter().take(SHOWN).map(|name| quoted(name)).collect::<Vec<_>>().join(", ") + more
}
