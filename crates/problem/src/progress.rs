//! How far a solve has come.

/// An engine's state between iterations. Its figures are the engine's own estimates, and are not proven.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The iterations done.
    pub iterations: usize,
    /// The width of the bracket.
    pub width: f64,
    /// Its lower end.
    pub lower: f64,
}

impl Progress {
    #[doc(hidden)]
    pub fn new(iterations: usize, lower: f64, width: f64) -> Self {
        Self { iterations, width, lower }
    }
}
