//! What `verify` gives.

use fdc_formats::Message;
use fdc_proof::Spectrum;
use serde::Serialize;

use crate::solve::job::{Arithmetic, Job, Proven};
use crate::{Certificate, Digits, Figures, Front, Problem, Solution, Survey, Verdict, steps};

/// Steps are counted until the error has shrunk by this factor.
pub(super) const MILLIONFOLD: f64 = 1e-6;

/// A verdict, and the figures behind it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// The problem that the weights were judged for.
    pub problem: Problem,
    /// The verdict.
    pub verdict: Verdict,
    /// The SLEM of the weights under test. With pins, of the best weights that keep them. For an infeasible
    /// matrix, the second largest modulus of its eigenvalues, if that could be found. Connectivity has none.
    pub slem: Option<f64>,
    /// The other figures of those weights.
    #[serde(flatten)]
    pub figures: Figures,
    /// ‖W − J/n‖₂, or its counterpart for masses. It is the SLEM wherever W is feasible.
    pub norm: Option<f64>,
    /// Whether a step leaves the average as it was, weighted by the masses if there are any.
    pub keeps_average: Option<bool>,
    /// The steps that shrink the error a millionfold, in the long run. `None` if the nodes never agree.
    pub steps: Option<u64>,
    /// The same for the best weights found.
    pub optimal_steps: Option<u64>,
    /// The largest change that was made to an entry of W, so that it was feasible when it was judged.
    pub repair: f64,
    /// For an infeasible matrix, the masses with which it would be reversible, in node order, with a mean of 1.
    pub fitting_masses: Option<Vec<f64>>,
    /// For an infeasible matrix, the SLEM of the nearest feasible weights.
    pub nearest_slem: Option<f64>,
    /// For a matrix that is too far from feasible, a `tol` under which it is optimal, if `rtol` allows as much.
    pub accepting_tol: Option<f64>,
    /// A proven lower bound on the optimum.
    pub lower: f64,
    /// A proven upper bound on the optimum.
    pub upper: f64,
    /// With [`Options::digits`](crate::Options::digits), those bounds in full.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub digits: Option<Digits>,
    /// How far `slem` is above that of the best weights found, or λ₂ under it. `None` if infeasible.
    pub excess: Option<f64>,
    /// The number of edges that were held at their weights.
    pub pinned: usize,
    /// Why the matrix is infeasible or a claim is refuted, or that lost digits explain the excess or leave the verdict
    /// open.
    pub reason: Option<String>,
    /// What the numbers of a file or a matrix were taken for, and how they were read.
    pub weights_read_as: Option<String>,
    /// What was guessed or repaired when the weights were read.
    pub notes: Vec<String>,
    /// For the claim of a family file, the members that were tried.
    #[serde(flatten)]
    pub survey: Option<Survey>,
    #[serde(skip)]
    pub(crate) remarks: Vec<Message>,
    /// The free solve. Where the verdict is `Suboptimal`, its weights are better. On a large graph it is
    /// stopped as soon as the verdict is known.
    #[serde(skip)]
    pub optimum: Solution,
    /// The proof is of the pinned solve, if there was one; of the tested weights, if optimal; else of `optimum`.
    #[serde(skip)]
    pub certificate: Certificate,
}

impl Verification {
    /// What to try next, with the options that it names as that front spells them.
    pub fn remarks(&self, front: Front) -> Vec<String> {
        self.remarks.iter().map(|remark| remark.spelled(front)).collect()
    }

    pub(super) fn new(verdict: Verdict, optimum: Solution) -> Self {
        Self {
            problem: optimum.problem,
            verdict,
            slem: None,
            figures: Figures::default(),
            norm: None,
            keeps_average: None,
            steps: None,
            optimal_steps: steps(optimum.slem, MILLIONFOLD),
            repair: 0.0,
            fitting_masses: None,
            nearest_slem: None,
            accepting_tol: None,
            lower: optimum.lower,
            upper: optimum.upper,
            digits: optimum.digits.clone(),
            excess: None,
            pinned: 0,
            reason: None,
            weights_read_as: None,
            notes: Vec::new(),
            survey: None,
            remarks: Vec::new(),
            certificate: optimum.certificate.clone(),
            optimum,
        }
    }

    /// Puts a closer solve in the place of the last.
    pub(super) fn set_optimum(&mut self, optimum: Solution) {
        (self.lower, self.upper, self.digits) = (optimum.lower, optimum.upper, optimum.digits.clone());
        self.optimum = optimum;
    }

    /// The verdict on feasible weights that have this score, and this spectrum.
    pub(super) fn of_feasible<N: Arithmetic>(
        job: &Job<N>,
        verdict: Verdict,
        (weights, score, spectrum): (&[N], &N, Spectrum),
        optimum: &Proven<N>,
    ) -> Self {
        let slem = job.slem(score);
        Self {
            slem,
            figures: job.figures(&job.weights(weights), score, spectrum),
            norm: slem,
            keeps_average: slem.map(|_| true),
            steps: slem.and_then(|slem| steps(slem, MILLIONFOLD)),
            excess: Some(((score.clone() - &optimum.bracket.value) * job.statement.unit()).float().max(0.0)),
            ..Self::new(verdict, job.solution(optimum))
        }
    }
}
