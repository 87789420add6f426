//! The `GRAPH` argument, and the flags that say how to read it.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::builder::BoolishValueParser;
use fdc::{FamilyFile, Format, Front, Masses, Network, ReadOptions, Topology};

use super::positive;
use crate::cli::terminal;

#[derive(clap::Args)]
pub(crate) struct Graph {
    /// A file, `-` for standard input, or a spec such as star:n=5,m=3 or FAMILY.toml:n=5
    #[arg(value_name = "GRAPH")]
    pub(crate) source: PathBuf,
    /// Aim at a weighted average: `node value` rows, one value a row in node order, or degree
    #[arg(long, value_name = "FILE|degree")]
    pub(crate) masses: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

impl Graph {
    /// Reads the network, and shows its notes.
    pub(crate) fn read(&self) -> Result<Network> {
        let mut network = Network::read(&self.source, &self.reading.options())?;
        if let Some(name) = &self.masses {
            network = network.with_masses(&Masses::named(name, ""))?;
        }
        terminal::notes(&network.notes_for(Front::Command));
        Ok(network)
    }

    /// The same for a graph that may be disconnected.
    pub(crate) fn read_in_parts(&self) -> Result<Topology> {
        let mut graph = Topology::read(&self.source, &self.reading.options())?;
        if let Some(name) = &self.masses {
            graph = graph.with_masses(&Masses::named(name, ""))?;
        }
        terminal::notes(&graph.notes_for(Front::Command));
        Ok(graph)
    }

    /// The files that the network comes from, a spec's branch and the masses among them.
    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        inputs_of(&self.source, Path::new("")).into_iter().chain(self.masses.clone()).collect()
    }
}

/// The files that a `GRAPH` may name.
pub(crate) fn inputs_of(source: &Path, folder: &Path) -> Vec<PathBuf> {
    let keys = source.to_str().unwrap_or("").split([':', ',']).filter_map(|item| item.split_once('='));
    let branches = keys.filter(|(key, _)| key.trim() == "branch").map(|(_, file)| folder.join(file.trim()));
    let family = FamilyFile::named_by(source, &ReadOptions::default()).map(|file| folder.join(file));
    [fdc_formats::text::locate(source, folder)].into_iter().chain(branches).chain(family).collect()
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Reading the graph")]
pub(crate) struct Reading {
    /// What the rows mean: edgelist, matrix, adjlist, neighbours, incidence or edge-index. Or the format: csv,
    /// json, yaml, mtx, npy, npz, mat, xlsx, gml, graphml, gexf, dot, pajek, dimacs, metis, konect, matpower,
    /// graph6 or sparse6
    #[arg(long, value_name = "NAME")]
    pub(crate) format: Option<Format>,
    /// Keep the largest component of a disconnected graph
    #[arg(long)]
    pub(crate) largest_component: bool,
    /// The file holds node positions: link the nodes that are at most R apart
    #[arg(long, value_name = "R", value_parser = positive, allow_negative_numbers = true)]
    pub(crate) radius: Option<f64>,
    /// Whether a table's first row is a header or a line of counts
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    pub(crate) header: Option<bool>,
    /// A table's columns, from 1, that hold an edge's two ends or a node's coordinates
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub(crate) columns: Option<Vec<std::num::NonZeroU16>>,
    /// What sets a text table's cells apart: one character, tab, or space for any run of white space
    #[arg(long, value_name = "CHAR", value_parser = separator, allow_hyphen_values = true)]
    pub(crate) separator: Option<char>,
    /// Leave out the first N lines of a text, or rows of a sheet
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    pub(crate) skip: usize,
    /// The encoding of text that is not Unicode, such as windows-1250
    #[arg(long, value_name = "NAME")]
    pub(crate) encoding: Option<String>,
    /// The variable, sheet, key or packed file to read, where the file holds several
    #[arg(long, value_name = "NAME")]
    pub(crate) select: Option<String>,
    /// Whether a zero weight in a list, or a -1 all over a matrix, is a link
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    pub(crate) doubtful_links: Option<bool>,
}

pub(crate) fn separator(text: &str) -> Result<char, String> {
    match text {
        "tab" | r"\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| "give one character as the separator, or `tab` or `space`".into()),
    }
}

impl Reading {
    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.format;
        options.largest_component = self.largest_component;
        options.radius = self.radius;
        options.header = self.header;
        (options.separator, options.skip) = (self.separator, self.skip);
        options.columns = self
            .columns
            .as_ref()
            .map(|columns| columns.iter().map(|column| usize::from(column.get()) - 1).collect());
        options.encoding.clone_from(&self.encoding);
        options.select.clone_from(&self.select);
        options.doubtful_links = self.doubtful_links;
        options
    }
}
