//! Hands a program to Clarabel.

use std::f64::consts::SQRT_2;
use std::panic::{AssertUnwindSafe, catch_unwind};

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultInfo, DefaultSettings, DefaultSolution, DefaultSolver, IPSolver, SolverStatus, SupportedConeT,
};
use faer::Mat;
use fdc_problem::{Tolerance, share};

use crate::dual::Dual;
use crate::program::{Program, packed_index};
use crate::region::{Penalty, Projection};
use crate::{Answer, Ending, Failure, Goal, Monitor, Report};

/// Each cone puts a dense block of this many rows into the matrix that Clarabel factorises.
fn triangles(program: &Program) -> impl Iterator<Item = f64> {
    program.cones.iter().map(|cone| packed_index(0, cone.size) as f64)
}

/// The usual number of iterations.
const ITERATIONS: f64 = 15.0;

/// Fitted to random geometric graphs of 3 to 100 nodes, which it meets within a factor of two.
pub(crate) fn seconds(program: &Program) -> f64 {
    let free = program.free as f64;
    triangles(program)
        .map(|rows| 2e-10 * rows * (rows + free).powi(2) + 6e-7 * rows * rows + 4e-5 * rows)
        .sum()
}

pub(crate) fn bytes(program: &Program) -> f64 {
    triangles(program).map(|rows| 60.0 * rows * rows).sum::<f64>() + 8.0 * (program.free as f64).powi(2)
}

/// How one run goes about it.
#[derive(Clone, Copy)]
struct Attempt {
    /// The share of the way to the boundary that a step goes.
    fraction: f64,
    /// A rigid cone is tightened by this many times the accuracy, since Clarabel ends a little outside its cones.
    margin: f64,
}

/// On a degenerate problem Clarabel may stall just short of the goal. Shorter steps keep it better centred, and a rigid
/// cone that has no interior allows no margin.
const ATTEMPTS: [Attempt; 3] = [
    Attempt { fraction: 0.99, margin: 30.0 },
    Attempt { fraction: 0.9, margin: 100.0 },
    Attempt { fraction: 0.7, margin: 0.0 },
];

pub(crate) fn solve(program: &Program, goal: Goal, monitor: &Monitor) -> Result<Answer, Failure> {
    // Its first report comes after an ordering and a factorisation, which nothing can interrupt.
    if !monitor(Report { ahead: 4.0 * seconds(program) / ITERATIONS, ..Report::new(0, 0.0, 1.0) }) {
        return Ok(Answer::unstarted(program));
    }
    let (mut best, mut least_width) = (None, f64::INFINITY);
    for attempt in ATTEMPTS {
        let solution = match run_guarded(program, goal.tolerance, attempt, monitor) {
            Ok(solution) => solution,
            Err(failure) => return best.ok_or(failure),
        };
        let answer = answer(program, &solution);
        let (lower, width) = (answer.lower, (answer.upper - answer.lower).abs() + solution.r_prim);
        if best.is_none() || width < least_width || goal.is_conflict(lower) {
            (best, least_width) = (Some(answer), width);
        }
        let ending = match solution.status {
            _ if goal.is_met(lower, lower + width, share::CLARABEL) => Ending::Met,
            SolverStatus::CallbackTerminated => Ending::Told,
            _ => continue,
        };
        best.iter_mut().for_each(|best: &mut Answer| best.ending = ending);
        break;
    }
    best.ok_or_else(|| Failure("Clarabel was not run".into()))
}

fn run_guarded(
    program: &Program,
    goal: Tolerance,
    attempt: Attempt,
    monitor: &Monitor,
) -> Result<DefaultSolution<f64>, Failure> {
    // Clarabel panics when an eigensolve fails. Nothing of the solver outlives the closure.
    let cause = match catch_unwind(AssertUnwindSafe(|| run(program, goal, attempt, monitor))) {
        Ok(Ok(solution)) if solution.x.iter().chain(&solution.z).all(|x| x.is_finite()) => {
            return Ok(solution);
        }
        Ok(Ok(solution)) => format!("its status is {}", solution.status),
        Ok(Err(cause)) => cause,
        Err(_) => "it panicked".into(),
    };
    Err(Failure(format!("Clarabel failed: {cause}")))
}

/// Clarabel scales the entries off the diagonal, so that packing keeps inner products.
fn packing_scale(row: usize, col: usize) -> f64 {
    if row == col { 1.0 } else { SQRT_2 }
}

/// The constraints as b − Ax ∈ cones, with x the free weights and then s.
fn constraints(program: &Program, margin: f64) -> (CscMatrix<f64>, Vec<f64>, Vec<SupportedConeT<f64>>) {
    let (mut entries, mut b, mut cones) = (Vec::new(), Vec::new(), Vec::new());
    for rows in program.region.rows().chunk_by(|a, b| a.is_equation == b.is_equation) {
        for row in rows {
            entries
                .extend(row.entries.iter().map(|&(variable, coefficient)| (b.len(), variable, coefficient)));
            b.push(row.capacity);
        }
        let kind =
            if rows[0].is_equation { SupportedConeT::ZeroConeT } else { SupportedConeT::NonnegativeConeT };
        cones.push(kind(rows.len()));
    }
    for cone in &program.cones {
        let first = b.len();
        entries.extend(cone.linear(program).map(|(variable, row, col, value)| {
            (first + packed_index(row, col), variable, -value * packing_scale(row, col))
        }));
        let scales = (0..cone.size).flat_map(|col| (0..=col).map(move |row| packing_scale(row, col)));
        b.extend(cone.constant(program).into_iter().zip(scales).map(|(value, scale)| value * scale));
        if cone.shift.is_rigid() {
            (0..cone.size).for_each(|i| b[first + packed_index(i, i)] -= margin);
        }
        cones.push(SupportedConeT::PSDTriangleConeT(cone.size));
    }
    let (rows, cols, values) = entries.into_iter().collect();
    (CscMatrix::new_from_triplets(b.len(), program.free + 1, rows, cols, values), b, cones)
}

fn run(
    program: &Program,
    goal: Tolerance,
    attempt: Attempt,
    monitor: &Monitor,
) -> Result<DefaultSolution<f64>, String> {
    let mut cost = vec![0.0; program.free + 1];
    cost[program.free] = 1.0;
    // The proven bound pays for every residual, summed over the edges, so Clarabel must go well past the goal.
    let accuracy = (1e-3 * goal.absolute.min(1e-3 * goal.relative)).max(1e-15);
    let (a, b, cones) = constraints(program, attempt.margin * accuracy);
    let settings = DefaultSettings {
        verbose: false,
        max_step_fraction: attempt.fraction,
        tol_gap_abs: accuracy,
        tol_gap_rel: accuracy,
        tol_feas: accuracy,
        // The certificate needs whole dual matrices.
        chordal_decomposition_enable: false,
        // Supernodes pay only on large blocks.
        direct_solve_method: if triangles(program).any(|rows| rows > 100.0) { "faer" } else { "qdldl" }
            .into(),
        ..DefaultSettings::default()
    };
    let no_quadratic = CscMatrix::zeros((cost.len(), cost.len()));
    let mut solver = DefaultSolver::new(&no_quadratic, &cost, &a, &b, &cones, settings)
        .map_err(|error| error.to_string())?;
    let (monitor, each) = (monitor.clone(), seconds(program) / ITERATIONS);
    solver.set_termination_callback(move |info: &DefaultInfo<f64>| {
        let width = info.gap_abs.max(info.res_primal).max(info.res_dual);
        let lower = info.cost_dual.clamp(0.0, 1.0);
        let report = Report::new(info.iterations as usize, lower, lower + width);
        !monitor(Report { spent: f64::from(info.iterations + 3) * each, ahead: each, ..report })
    });
    solver.solve();
    Ok(solver.solution)
}

fn answer(program: &Program, solution: &DefaultSolution<f64>) -> Answer {
    let rows = program.region.rows();
    let (multipliers, mut packed) = solution.z.split_at(rows.len());
    let matrices = program.cones.iter().map(|cone| {
        let triangle;
        (triangle, packed) = packed.split_at(packed_index(0, cone.size));
        Mat::from_fn(cone.size, cone.size, |i, j| {
            triangle[packed_index(i.min(j), i.max(j))] / packing_scale(i, j)
        })
    });
    let dual =
        Dual::of_matrices(matrices.collect(), program.region.prices(&rows, multipliers.iter().copied()));
    let mut weights = [&solution.x[..program.free], &program.base[program.free..]].concat();
    let is_solved =
        !matches!(solution.status, SolverStatus::PrimalInfeasible | SolverStatus::AlmostPrimalInfeasible)
            && matches!(program.region.admit(&mut weights), Projection::Inside);
    Answer {
        weights: if is_solved { weights } else { program.base.clone() },
        upper: if is_solved { solution.x[program.free] } else { f64::INFINITY },
        lower: dual.moments(program).bound(program, &dual.prices, Penalty::Rows),
        iterations: solution.iterations as usize,
        ending: Ending::Stalled,
        dual,
    }
}
