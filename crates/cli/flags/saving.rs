//! The flags that name the files to write.

use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Saving")]
pub(crate) struct Saving {
    /// Save the weights: .csv, .json, .graphml or .dot, the matrix W or the Laplacian as .mtx, .npy or .mat, or a picture as .svg. May be repeated.
    /// `verify` saves the table of a family's members instead, as .csv
    #[arg(long, short, value_name = "FILE")]
    pub(crate) output: Vec<PathBuf>,
    /// Save the proof
    #[arg(long, value_name = "FILE")]
    pub(crate) certificate: Option<PathBuf>,
}
