//! Advice is tried before it is given: the file is read again with each option that a message offers.

use crate::error::{counted, quoted};
use crate::options::ReadOptions;
use crate::{Error, Mention, Message, Network, Result};

const LARGEST: Mention = Mention::Switch("largest_component");

/// Options that work together, and what they give.
type Way = (Vec<Mention>, String);

pub(super) struct Adviser<'a> {
    pub(super) options: &'a ReadOptions,
    /// Reads the file with other options, and says what came of it.
    pub(super) read: &'a dyn Fn(&ReadOptions) -> Result<String>,
}

impl Adviser<'_> {
    /// Adds the options that work to a refusal. Where there are none, `instead` says what would be understood.
    pub(super) fn on_refusal(&self, mut error: Error, instead: &str) -> Error {
        let ways = self.ways(self.options, &std::mem::take(&mut error.cause.offers), true);
        if ways.is_empty() && error.is_doubt {
            error = error.advise(instead, []);
        }
        (error.cause, error.is_doubt) = (ways.into_iter().fold(error.cause, advise), false);
        error
    }

    pub(super) fn on_note(&self, note: Message) -> Message {
        self.ways(self.options, &note.offers, false).into_iter().fold(note, advise)
    }

    /// A file may raise a second doubt once the first is settled, and `goes_on` allows for that.
    fn ways(&self, options: &ReadOptions, offers: &[Mention], goes_on: bool) -> Vec<Way> {
        let (mut ways, mut refusals) = (Vec::new(), Vec::new());
        for offer in offers {
            // Keeping a part of a graph would only hide a misreading that another option mends.
            let Some(options) = options.with(offer).filter(|_| *offer != LARGEST || ways.is_empty()) else {
                continue;
            };
            match (self.read)(&options) {
                Ok(outcome) => ways.push((vec![offer.clone()], outcome)),
                Err(refusal) => refusals.push((offer, options, refusal)),
            }
        }
        // Skipping lines or splitting them anew is a guess, on which no other is built. Any part may be the one meant.
        refusals.retain(|refusal| match refusal.0 {
            Mention::Skip(_) | Mention::Separator(_) => false,
            Mention::Part(..) => goes_on,
            _ => goes_on && ways.is_empty(),
        });
        for (first, options, refusal) in refusals {
            for (mut mentions, outcome) in self.ways(&options, &refusal.cause.offers, false) {
                // The name of an inner part holds that of the outer one.
                if !matches!(mentions[0], Mention::Part(..)) {
                    mentions.insert(0, first.clone());
                }
                ways.push((mentions, outcome));
            }
        }
        ways
    }
}

fn advise(message: Message, (mentions, outcome): Way) -> Message {
    message.advise(format!("{} gives {outcome}", vec!["{}"; mentions.len()].join(" with ")), mentions)
}

/// Two readings may give as many nodes and edges, so the first edges are shown too.
pub(super) fn outcome(network: &Network) -> String {
    let edge = |(u, v)| format!("{}–{}", quoted(network.name(u)), quoted(network.name(v)));
    let first: Vec<_> =
        network.edges().take(2).map(edge).chain((network.edge_count() > 2).then(|| "…".into())).collect();
    let [nodes, edges] = [counted(network.node_count(), "node"), counted(network.edge_count(), "edge")];
    format!("{nodes} and {edges} ({})", first.join(", "))
}
