//! How narrow a bracket must be, and how that width is shared out.

/// How narrow a bracket must be.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    /// The width.
    pub absolute: f64,
    /// The width as a share of the spectral gap.
    pub relative: f64,
}

impl Default for Tolerance {
    fn default() -> Self {
        Self { absolute: 1e-7, relative: 1e-3 }
    }
}

impl Tolerance {
    /// The width allowed above this lower bound.
    pub fn at(self, lower: f64) -> f64 {
        self.absolute.min(self.relative * (1.0 - lower))
    }

    /// The lower bound above which this SLEM is within the tolerance.
    pub fn threshold(self, slem: f64) -> f64 {
        let Self { absolute, relative } = self;
        slem - absolute.min(if relative < 1.0 {
            relative * (1.0 - slem) / (1.0 - relative)
        } else {
            absolute
        })
    }

    /// This share of the tolerance.
    pub fn times(self, share: f64) -> Self {
        Self { absolute: share * self.absolute, relative: share * self.relative }
    }
}

/// The width of the bracket after each stage of a solve, as a share of the tolerance.
///
/// An engine stops at its share, compression widens the bracket up to `COMPRESSED`, and the proof adds `PROOF`.
/// The dearer an engine's last steps are, the less room it leaves for compression.
pub mod share {
    /// Clarabel stops here.
    pub const CLARABEL: f64 = 0.5;
    /// The native engine stops here.
    pub const NATIVE: f64 = 0.7;
    /// Splitting stops here.
    pub const SPLITTING: f64 = 0.85;
    /// The low-rank engine stops here.
    pub const LOW_RANK: f64 = 0.93;
    /// The low-rank engine turns to its vectors once its weights alone seem to be within this share.
    pub const LOW_RANK_WEIGHTS: f64 = 0.65;
    /// No further engine starts once the best weights and the best vectors so far are this close.
    pub const JOINED: f64 = 0.9;
    /// Compression may drop columns and digits of the vectors until the bracket is this wide.
    pub const COMPRESSED: f64 = 0.94;
    /// Compression may widen any bracket by this share of its width.
    pub const LOSS: f64 = 0.02;
    /// The proof may give this much away to save time.
    pub const PROOF: f64 = 0.02;
    /// Pins are tested with two brackets that must fit in one tolerance, so each gets this share of it.
    pub const PINNED: f64 = 0.1;
    /// A suite wants the whole bracket within the tolerance of a stored value, so it solves to this share.
    pub const HELD: f64 = 0.1;
    /// A bracket that leaves a verdict open is narrowed to this share.
    pub const DECISIVE: f64 = 1e-3;

    const _: () = {
        let engines = CLARABEL.max(NATIVE).max(SPLITTING).max(LOW_RANK).max(JOINED);
        assert!(LOW_RANK_WEIGHTS < LOW_RANK && engines <= COMPRESSED);
        assert!(COMPRESSED * (1.0 + LOSS) + PROOF < 1.0 && 2.0 * PINNED < 1.0);
    };
}
