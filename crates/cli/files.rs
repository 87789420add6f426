//! Writing files safely: checked before the work, replaced atomically, and never over an input.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use fdc::{Certificate, Format, Network, Weights};

use crate::cli::flags::Saving;
use crate::cli::plot::Marks;
use crate::cli::streams::{Fill, Stream, pour};
use crate::cli::{plot, terminal};

/// The files that a command reads, and those that it has claimed for writing.
pub(crate) struct Files {
    inputs: Vec<PathBuf>,
    claimed: Vec<PathBuf>,
}

/// A path that was writable when it was claimed.
pub(crate) struct Destination {
    /// With links followed, so that a link stays one.
    path: PathBuf,
    shown: PathBuf,
    stream: Option<Stream>,
}

impl Files {
    pub(crate) fn reading(inputs: impl IntoIterator<Item = PathBuf>) -> Self {
        // Standard input may be a file too.
        let resolve = |path: PathBuf| {
            fs::canonicalize(if path == Path::new("-") { "/dev/stdin".into() } else { path }).ok()
        };
        Self { inputs: inputs.into_iter().filter_map(resolve).collect(), claimed: Vec::new() }
    }

    pub(crate) fn claim(&mut self, shown: &Path) -> Result<Destination> {
        let cannot = || format!("cannot write {}", shown.display());
        let path = resolve(shown).with_context(cannot)?;
        let destination = Destination { path, shown: shown.to_owned(), stream: Stream::at(shown) };
        ensure!(
            !(destination.path.is_file() && self.inputs.contains(&destination.path)),
            "{}: it is an input, which is never overwritten; choose another name",
            cannot()
        );
        if destination.stream.is_none() {
            ensure!(
                !self.claimed.contains(&destination.path),
                "{}: it is named for two outputs; give each its own",
                cannot()
            );
            destination.temporary().with_context(cannot)?;
            self.claimed.push(destination.path.clone());
        }
        Ok(destination)
    }

    pub(crate) fn claim_table(&mut self, path: &Path) -> Result<Destination> {
        let advice = "end its name in .csv, or name one member to save its weights";
        ensure!(
            has_extension(path, "csv"),
            "{}: the table of members is a CSV file; {advice}",
            path.display()
        );
        self.claim(path)
    }

    pub(crate) fn claim_picture(&mut self, path: Option<&PathBuf>) -> Result<Option<Destination>> {
        let Some(path) = path else { return Ok(None) };
        ensure!(
            has_extension(path, "svg"),
            "{}: a plot is an SVG file; end its name in .svg",
            path.display()
        );
        self.claim(path).map(Some)
    }
}

fn resolve(path: &Path) -> Result<PathBuf> {
    if let Ok(existing) = path.metadata() {
        ensure!(!existing.is_dir(), "it is a folder; name a file");
        ensure!(!existing.permissions().readonly(), "it is read-only; choose another name");
        // A pipe has no path of its own, nor has an open file that was deleted.
        return Ok(fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()));
    }
    ensure!(!path.is_symlink(), "it is a broken link; remove it, or choose another name");
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    ensure!(folder.is_dir(), "the folder {} does not exist; create it first", folder.display());
    ensure!(path != Path::new("-"), "standard output holds the summary; name a file");
    match path.file_name() {
        Some(name) if !path.to_string_lossy().ends_with(std::path::is_separator) => {
            Ok(fs::canonicalize(folder)?.join(name))
        }
        _ => bail!("it names no file"),
    }
}

impl Destination {
    fn temporary(&self) -> io::Result<tempfile::NamedTempFile> {
        // Opened as any new file is, so that its permissions follow the umask.
        let create = |path: &Path| fs::File::create_new(path);
        tempfile::Builder::new().prefix(".fdc").make_in(self.path.parent().unwrap_or(Path::new(".")), create)
    }

    pub(crate) fn write(&self, content: impl AsRef<[u8]>) -> Result<()> {
        self.fill(&|out| out.write_all(content.as_ref()))
    }

    pub(crate) fn write_certificate(&self, certificate: &Certificate) -> Result<()> {
        match has_extension(&self.shown, "gz") {
            true => self.fill(&|out| fdc_formats::write::gzip(out, |out| certificate.write_json(out))),
            false => self.fill(&|out| certificate.write_json(out)),
        }
    }

    fn fill(&self, fill: Fill) -> Result<()> {
        let written = match self.stream {
            Some(stream) => stream.open(&self.shown).and_then(|out| pour(out, fill)),
            None => self.replace(fill),
        };
        written.with_context(|| format!("cannot write {}", self.shown.display()))
    }

    fn replace(&self, fill: Fill) -> io::Result<()> {
        let mut file = self.temporary()?;
        if let Ok(existing) = self.path.metadata() {
            file.as_file().set_permissions(existing.permissions())?;
        }
        pour(&mut file, fill)?;
        file.as_file().sync_all()?;
        file.persist(&self.path).map(drop).map_err(io::Error::from)
    }
}

pub(crate) fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// A file of weights is made in memory, where growing may hold it three times over.
fn check_room(format: Option<Format>, nodes: usize, edges: usize) -> Result<()> {
    let (nodes, edges) = (nodes as f64, edges as f64);
    let (size, advice) = match format {
        Some(Format::Npy | Format::Mat) => (8.0 * nodes * nodes, "use .mtx"),
        Some(Format::Csv | Format::MatrixMarket) => (40.0 * (nodes + edges), "use a smaller graph"),
        _ => (100.0 * (nodes + edges), "use .csv"),
    };
    let needed = fdc_graph::limits::size(3.0 * size);
    ensure!(
        crate::memory::fits(3.0 * size),
        "writing it would take about {needed}, past the memory limit; {advice}, or more memory"
    );
    Ok(())
}

/// Where `--output` and `--certificate` go. A picture has no format.
pub(crate) struct Outputs {
    weights: Vec<(Destination, Option<Format>)>,
    certificate: Option<Destination>,
    marks: Marks,
}

impl Outputs {
    pub(crate) fn claim(saving: &Saving, files: &mut Files) -> Result<Self> {
        let mut weights = Vec::new();
        for path in &saving.output {
            let format = Format::from_extension(path)
                .filter(|format| fdc_formats::write::WEIGHT_FORMATS.contains(format));
            ensure!(
                format.is_some() || has_extension(path, "svg"),
                "{}: unknown extension for weights; use .csv, .json, .mtx, .npy, .mat, .graphml, .dot or .svg",
                path.display()
            );
            weights.push((files.claim(path)?, format));
        }
        Ok(Self {
            weights,
            certificate: saving.certificate.as_deref().map(|path| files.claim(path)).transpose()?,
            marks: Marks::default(),
        })
    }

    /// The same, where a picture marks these links.
    pub(crate) fn marking(self, marks: Marks) -> Self {
        Self { marks, ..self }
    }

    /// Refuses a format that cannot hold this network, before any time is spent on it.
    pub(crate) fn check(&self, network: &Network) -> Result<()> {
        self.check_names(|| network.names(), network.edge_count())
    }

    /// The same for a graph that will have these nodes, and so many edges.
    pub(crate) fn check_names<'a, I: ExactSizeIterator<Item = &'a str>>(
        &self,
        names: impl Fn() -> I,
        edges: usize,
    ) -> Result<()> {
        for (destination, format) in &self.weights {
            let holds = match format {
                Some(format) => fdc_formats::write::check_names(names(), *format).map_err(Into::into),
                None => plot::check_size(names().len(), edges),
            };
            holds
                .and_then(|()| check_room(*format, names().len(), edges))
                .with_context(|| destination.shown.display().to_string())?;
        }
        Ok(())
    }

    /// Tries every file, so that one failure does not lose a long solve.
    pub(crate) fn save(&self, weights: Option<&Weights>, certificate: Option<&Certificate>) -> Result<()> {
        let save = |(destination, format): &(Destination, Option<Format>)| match (weights, format) {
            (Some(weights), Some(format)) => destination.write(weights.encode(*format)?),
            (Some(weights), None) => destination.write(plot::marked(weights, &self.marks)),
            (None, _) => {
                terminal::tell(
                    "note",
                    &format!("there are no weights, so {} is not written", destination.shown.display()),
                );
                Ok(())
            }
        };
        let proof = self
            .certificate
            .iter()
            .zip(certificate)
            .map(|(destination, certificate)| destination.write_certificate(certificate));
        self.weights.iter().map(save).chain(proof).collect::<Vec<_>>().into_iter().collect()
    }
}
