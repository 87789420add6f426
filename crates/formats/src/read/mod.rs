//! Reads graphs and weights from files.
//!
//! A file is unpacked, and its syntax gives a table, an array or, where the format says what it means, a
//! [`Draft`]. A reading turns the first two into a draft too. No reader cleans it: that is done once, at the end.

mod advice;
mod beside;
mod content;
mod declared;
mod dimacs;
mod dot;
mod gexf;
mod gml;
mod graph6;
mod graphml;
mod konect;
mod matpower;
mod matrix_market;
mod metis;
mod nested;
mod open;
mod pajek;
pub(crate) mod records;
mod selection;
mod sniff;

use std::path::Path;

pub use graph6::looks_like_graph6;

use self::advice::Adviser;
use self::content::Content;
use self::open::Opener;
use crate::expressions::Evaluator;
pub use crate::options::ReadOptions;
use crate::options::{Purpose, Request};
use crate::syntax::table::Table;
use crate::{Cleaned, Draft, Error, Mention, Message, Network, Parts, Result, doubtful, readings, text};

/// What is understood, for the user of a file that is not.
const EDGES: &str = "save it as a list of edges, with two names a line, such as `a b` above `b c`";
const WEIGHTS: &str = "save the weights alone, as a matrix or as a table headed `u,v,weight`";
/// A larger file is not read again for the sake of a note.
const SMALL: usize = 1 << 20;

/// Reads a network and its notes from a file, or from standard input for `-`. `parts` says what to do with a
/// disconnected graph, unless the options keep its largest part.
pub fn network(path: &Path, options: &ReadOptions, parts: Parts) -> Result<Cleaned> {
    let read = text::load(path).and_then(|bytes| advised(&bytes, path, options, parts));
    read.map_err(|error| error.in_file(text::display(path)))
}

/// Reads a network and its notes from a file's content. `path` only lends its extension.
pub fn network_from_bytes(bytes: &[u8], path: &Path, options: &ReadOptions) -> Result<Cleaned> {
    advised(bytes, path, options, Parts::OfferLargest)
}

/// Reads the graph of a spec's `branch`, to which no options apply.
pub fn branch(path: &Path) -> Result<Cleaned> {
    let (options, place) = (ReadOptions::default(), text::display(path));
    let read = text::load(path).and_then(|bytes| cleaned(&bytes, path, &options, Parts::Refuse));
    let mut branch = read.map_err(|error| error.without_options(EDGES).in_file(&place))?;
    let placed = |note: Message| note.without_options().prefixed(format_args!("{place}: "));
    branch.notes = branch.notes.into_iter().map(placed).collect();
    Ok(branch)
}

fn advised(bytes: &[u8], path: &Path, options: &ReadOptions, parts: Parts) -> Result<Cleaned> {
    let read = |options: &_| cleaned(bytes, path, options, parts);
    let adviser =
        Adviser { options, read: &|options| read(options).map(|made| advice::outcome(&made.network)) };
    let mut made = read(options).map_err(|error| adviser.on_refusal(error, EDGES))?;
    if bytes.len() <= SMALL {
        made.notes = made.notes.into_iter().map(|note| adviser.on_note(note)).collect();
    }
    Ok(made)
}

fn cleaned(bytes: &[u8], path: &Path, options: &ReadOptions, parts: Parts) -> Result<Cleaned> {
    let mut draft = draft(bytes, path, Request::new(options, Purpose::Graph), Ok)?;
    doubtful::settle(&mut draft, options.doubtful_links)?;
    draft.finish(if options.largest_component { Parts::KeepLargest } else { parts })
}

/// Reads a file of weights, to which no option applies but `select`. `assign` matches them to their network.
pub(crate) fn weights<T>(
    path: &Path,
    (network, select): (&Network, Option<&str>),
    assign: impl Fn(Draft, &Evaluator) -> Result<T>,
) -> Result<T> {
    let (bytes, options) =
        (text::load(path)?, ReadOptions { select: select.map(String::from), ..Default::default() });
    let read = |options: &_| {
        let mut expressions = Evaluator::new(network);
        let request = Request { network: Some(network), ..Request::new(options, Purpose::Weights) };
        let read = draft(&bytes, path, request, |table| expressions.evaluate(table));
        let read = read.and_then(|draft| expressions.check(&draft).map(|()| draft));
        let read = read.and_then(|draft| Ok((draft.read_as.clone(), assign(draft, &expressions)?)));
        read.map_err(|mut error| {
            error.cause.offers.retain(|offer| matches!(offer, Mention::Part(..)));
            expressions.explain(error)
        })
    };
    let adviser = Adviser { options: &options, read: &|options| read(options).map(|read| read.0) };
    read(&options).map(|read| read.1).map_err(|error| adviser.on_refusal(error, WEIGHTS))
}

/// A table goes through `prepare` before it is given a reading.
fn draft(
    bytes: &[u8],
    path: &Path,
    request: Request,
    prepare: impl FnOnce(Table) -> Result<Table>,
) -> Result<Draft> {
    let mut opener = Opener::new(request);
    let mut draft = match opener.file(bytes, path)? {
        Content::Table(table) => readings::table(&prepare(table)?, opener.request)?,
        Content::Array(array) => readings::array(&array, opener.request)?,
        Content::Graph(_) if request.options.radius.is_some() => {
            let error = Error::new("a radius needs a table of node positions, and this file lists edges");
            return Err(error.advise("drop {}", [Mention::Option("radius")]));
        }
        Content::Graph(draft) => draft,
    };
    opener.beside.lend(&mut draft)?;
    draft.check_sizes()?;
    draft.read_as = opener.read_as(&draft.read_as);
    draft.digits.single |= opener.single;
    draft.notes.splice(0..0, opener.notes);
    Ok(draft)
}
