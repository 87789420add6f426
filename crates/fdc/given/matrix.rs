//! The entries of the matrix, from a list of weights or of entries, in any kind of number.

use std::collections::BTreeMap;
use std::path::Path;

use fdc_formats::weights::{Assignment, Stray};
use fdc_problem::{Number, Range, Statement, decimal};

use crate::scalar::Scalar;
use crate::{Error, ErrorKind, Network, Result};

/// The rows of a Laplacian sum to 0 within this, where those of W sum to 1.
const LAPLACIAN_ROW: f64 = 0.125;
/// Numbers with fewer than two decimals were chosen, not rounded.
const COARSEST_ROUNDING: f64 = 0.0051;

/// Any square matrix with a row for each node of a network, and the problem that it is to be a W of.
pub(crate) struct Given<N> {
    pub(crate) network: Network,
    pub(super) statement: Statement<N>,
    /// The two entries of each edge, then the diagonal, then the entries that are off the graph.
    pub(crate) entries: Vec<Entry<N>>,
    /// The weight of each edge that changes its two entries alike.
    pub(crate) balanced: Vec<N>,
    /// The row, the column and the text of each entry that is an expression, and whose value is therefore rounded.
    pub(crate) rounded: Vec<(usize, usize, String)>,
    /// The first edge that a list of weights leaves out. It counts as zero.
    pub(super) missing: Option<usize>,
    /// The file's name, as messages start.
    pub(super) place: String,
    pub(crate) notes: Vec<String>,
    /// What its numbers were taken for, and where they came from, unless they were plain weights in code.
    pub(crate) read_as: Option<String>,
}

/// What the numbers of a file are taken for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Numbers {
    /// Each is a weight, which stands for both directions. Any on the diagonal are those of W.
    Weights,
    /// They are the entries of W.
    Entries,
    /// They are the entries of L, which stands for W = I − M⁻¹L.
    Laplacian,
}

impl Numbers {
    fn words(self) -> &'static str {
        match self {
            Self::Weights => "the weights of edges",
            Self::Entries => "the entries of W",
            Self::Laplacian => "the entries of the Laplacian",
        }
    }
}

/// An entry of W.
pub(crate) struct Entry<N> {
    pub(crate) row: usize,
    pub(crate) col: usize,
    pub(crate) value: N,
    /// How far lost digits may have moved it. A diagonal entry has none if it only follows from its row.
    pub(crate) rounding: Option<f64>,
    /// The line in the file of an entry that is off the graph, or 0.
    pub(super) line: usize,
}

/// What a file holds, and how messages about it start.
pub(crate) fn read_assignment(
    path: &Path,
    network: &Network,
    select: Option<&str>,
) -> Result<(Assignment, String)> {
    let read = fdc_formats::weights::read(path, network.graph(), select).map_err(Error::from_graph)?;
    let place = format!("{}: ", fdc_formats::text::display(path));
    match &read.unknown {
        Some(cause) => Err(Error::new(ErrorKind::Infeasible, format!("{place}{cause}"))),
        None => Ok((read, place)),
    }
}

impl<N: Scalar> Given<N> {
    /// The W of these weights, which are taken as they are.
    pub(crate) fn of_weights(network: &Network, statement: &Statement<N>, weights: Vec<N>) -> Self {
        let entry =
            |(row, col, value)| Entry { row, col, value, rounding: (row != col).then_some(0.0), line: 0 };
        let entries = entries_of(network, statement, &weights).map(entry).collect();
        let (network, statement, (place, notes, rounded)) =
            (network.clone(), statement.clone(), Default::default());
        Self {
            network,
            statement,
            entries,
            balanced: weights,
            rounded,
            missing: None,
            place,
            notes,
            read_as: None,
        }
    }

    /// Allows for a cast to single precision, if these numbers look as if they went through one. Halves and quarters
    /// fit in single precision too, but were not rounded to it.
    pub(crate) fn or_single(mut self, values: impl Iterator<Item = f64>) -> Self {
        let bits =
            values.map(|value| f64::MANTISSA_DIGITS.saturating_sub(value.to_bits().trailing_zeros())).max();
        if !N::EXACT
            && bits.is_some_and(|bits| (f32::MANTISSA_DIGITS / 2..=f32::MANTISSA_DIGITS).contains(&bits))
        {
            for Entry { value, rounding, .. } in &mut self.entries {
                *rounding =
                    rounding.map(|printed| printed.max(f64::from(f32::EPSILON) / 2.0 * value.float().abs()));
            }
        }
        self
    }

    /// The matrix that a file's numbers stand for, as they are best explained.
    pub(crate) fn of_assignment(
        network: &Network,
        statement: &Statement<N>,
        read: &Assignment,
        place: &str,
    ) -> Result<Self> {
        let has_diagonal = read.diagonal.iter().any(Option::is_some);
        let given = Self::best_reading(network, statement, read)?;
        let missing = read.sides.iter().position(|sides| *sides == [None; 2]).filter(|_| !has_diagonal);
        let expression = |&Entry { row, col, .. }: &Entry<N>| {
            Some((
                row,
                col,
                read.written(row, col).filter(|text| N::EXACT && decimal::parse(text).is_none())?.into(),
            ))
        };
        let rounded = given.entries.iter().filter_map(expression).collect();
        let notes = read.notes.iter().map(|note| format!("{place}{note}")).collect();
        Ok(Self { missing, notes, rounded, place: place.into(), ..given }
            .or_single(read.sides.iter().flatten().flatten().copied()))
    }

    /// A list may hold the weights, or the entries of W, and is taken for whichever explains it better. Entries whose rows
    /// sum to 0 are a Laplacian's. Under connectivity so are any that have a diagonal.
    fn best_reading(network: &Network, statement: &Statement<N>, read: &Assignment) -> Result<Self> {
        let reading = |numbers| Self::reading(network, statement, read, numbers);
        let (has_slem, diagonal) = (statement.problem().has_slem(), || read.diagonal.iter().flatten());
        if diagonal().any(|&own| own != 0.0) && (!has_slem || diagonal().sum::<f64>() > 0.0) {
            let laplacian = reading(Numbers::Laplacian)?;
            let is_whole = diagonal().count() == network.node_count();
            if !has_slem || (is_whole && laplacian.unstochastic().float() <= LAPLACIAN_ROW) {
                return Ok(laplacian);
            }
        }
        let has_diagonal = diagonal().next().is_some();
        let two_sided = read.sides.iter().all(|sides| sides[0].is_some() == sides[1].is_some());
        if !has_slem || read.matrix || !(has_diagonal || two_sided) {
            return reading(if has_slem && read.matrix { Numbers::Entries } else { Numbers::Weights });
        }
        let misfit = |given: &Self| if has_diagonal { given.unstochastic() } else { given.imbalance() };
        let (entries, weights) = (reading(Numbers::Entries)?, reading(Numbers::Weights)?);
        let (theirs, ours) = (misfit(&entries), misfit(&weights));
        Ok(if theirs < ours || (two_sided && theirs == ours) { entries } else { weights })
    }

    fn reading(
        network: &Network,
        statement: &Statement<N>,
        read: &Assignment,
        numbers: Numbers,
    ) -> Result<Self> {
        let (as_entries, is_laplacian) = (numbers == Numbers::Entries, numbers == Numbers::Laplacian);
        let (masses, mut given) =
            (statement.masses(), Self::of_weights(network, statement, vec![N::zero(); network.edge_count()]));
        let entry = |row: usize, col: usize, number: f64, text, line| {
            let scale =
                if as_entries || (row == col && !is_laplacian) { N::one() } else { masses[row].clone() };
            // Few printed digits excuse nothing where numbers are exact.
            let printed = Some(read.precision.rounding(number))
                .filter(|&printed| printed <= COARSEST_ROUNDING && !N::EXACT);
            let (number, rounding) = (N::meant(number, text)?, Some(printed.unwrap_or(0.0) / scale.float()));
            let number =
                if is_laplacian { scale.clone() * N::of(f64::from(row == col)) - number } else { number };
            Ok((
                Entry { row, col, value: number.clone() / &scale, rounding, line },
                number * (masses[row].clone() / scale),
            ))
        };
        for (edge, ((u, v), &[forth, back])) in network.edges().zip(&read.sides).enumerate() {
            let side = |row, col, own: Option<f64>, other: Option<f64>| match other
                .filter(|_| own.is_none() && !as_entries)
            {
                Some(other) => entry(row, col, other, read.written(col, row), 0),
                None => entry(row, col, own.unwrap_or(0.0), read.written(row, col), 0),
            };
            let ((a, forth), (b, back)) = (side(u, v, forth, back)?, side(v, u, back, forth)?);
            (given.entries[2 * edge], given.entries[2 * edge + 1]) = (a, b);
            given.balanced[edge] = balance([forth, back], [&masses[u], &masses[v]]);
        }
        // A weight that is off the graph stands for both directions too, and one that is repeated counts once.
        let mut strays = BTreeMap::new();
        for &Stray { row, col, value, line } in &read.strays {
            strays.insert((row, col), entry(row, col, value, read.written(row, col), line)?.0);
            if !as_entries {
                strays.entry((col, row)).or_insert(entry(col, row, value, read.written(row, col), line)?.0);
            }
        }
        given.entries.extend(strays.into_values());
        // The diagonal is still all ones.
        let sums = given.sums(|_, entry| (entry.row, entry.value.clone()));
        for (own, (&written, sum)) in
            given.entries[2 * network.edge_count()..].iter_mut().zip(read.diagonal.iter().zip(sums))
        {
            match written.filter(|_| is_laplacian || statement.problem().has_slem()) {
                Some(number) => *own = entry(own.row, own.row, number, read.written(own.row, own.row), 0)?.0,
                None => own.value = N::of(2.0) - sum,
            }
        }
        let source = if read.read_as.is_empty() { String::new() } else { format!(", in {}", read.read_as) };
        Ok(Self { read_as: Some(format!("{}{source}", numbers.words())), ..given })
    }

    /// The same matrix in doubles, as a W of a statement on the same graph, which may have other masses.
    pub(crate) fn on(&self, network: &Network, statement: Statement<f64>) -> Given<f64> {
        let (place, notes) = (self.place.clone(), self.notes.clone());
        let rounded = |&Entry { row, col, ref value, rounding, line }: &Entry<N>| Entry {
            row,
            col,
            value: value.float(),
            rounding,
            line,
        };
        let mass = |entry: &Entry<N>| &statement.masses()[entry.row];
        let weight = |pair: &[Entry<N>; 2]| {
            balance(pair.each_ref().map(|entry| entry.value.float() * mass(entry)), pair.each_ref().map(mass))
        };
        let (entries, balanced) =
            (self.entries.iter().map(rounded).collect(), self.pairs().iter().map(weight).collect());
        Given {
            network: network.clone(),
            statement,
            entries,
            balanced,
            rounded: Vec::new(),
            missing: self.missing,
            place,
            notes,
            read_as: self.read_as.clone(),
        }
    }

    /// The place of a node's diagonal entry.
    pub(super) fn diagonal(&self, node: usize) -> usize {
        2 * self.balanced.len() + node
    }

    /// Whether any entry of its diagonal was given, and does not just follow from its row.
    pub(crate) fn has_diagonal(&self) -> bool {
        self.entries.iter().any(|entry| entry.row == entry.col && entry.rounding.is_some())
    }

    /// The two entries of each edge.
    pub(crate) fn pairs(&self) -> &[[Entry<N>; 2]] {
        &self.entries.as_chunks().0[..self.balanced.len()]
    }

    /// How far lost digits may have moved the weight of each edge.
    pub(crate) fn roundings(&self) -> Vec<f64> {
        let rounding =
            |entry: &Entry<N>| self.network.graph().mass(entry.row) * entry.rounding.unwrap_or(0.0);
        self.pairs().iter().map(|[a, b]| rounding(a).max(rounding(b))).collect()
    }

    /// How far they may have moved an eigenvalue.
    pub(crate) fn reach(&self) -> f64 {
        2.0 * self
            .network
            .graph()
            .self_weights(&self.roundings())
            .into_iter()
            .map(|own| 1.0 - own)
            .fold(0.0, f64::max)
    }

    /// mᵢWᵢⱼ, which in a feasible W is the weight of the edge.
    pub(super) fn flow(&self, entry: &Entry<N>) -> N {
        entry.value.clone() * &self.statement.masses()[entry.row]
    }

    /// The values that the statement allows the entry at this place. Those of the diagonal are 1 − load/mass.
    pub(super) fn range(&self, place: usize) -> Range<N> {
        let (Entry { row, col, .. }, statement) = (&self.entries[place], &self.statement);
        let share = |end: &Option<N>| end.clone().map(|end| end / &statement.masses()[*row]);
        let rest = |end| share(end).map(|share| N::one() - share);
        let edge = (place / 2 < self.balanced.len()).then(|| statement.edge(place / 2));
        match (edge, statement.loads().get(*row).filter(|_| row == col)) {
            (Some(weight), _) => Range { low: share(&weight.low), high: share(&weight.high) },
            (_, Some(load)) => Range { low: rest(&load.high), high: rest(&load.low) },
            _ => Range::default(),
        }
    }

    /// Adds up, by node, a term that each entry gives to one node. `term` also gets the entry's place.
    pub(super) fn sums(&self, term: impl Fn(usize, &Entry<N>) -> (usize, N)) -> Vec<N> {
        let mut sums = vec![(N::zero(), N::zero()); self.network.node_count()];
        for (node, term) in self.entries.iter().enumerate().map(|(place, entry)| term(place, entry)) {
            let (sum, lost) = &mut sums[node];
            let before = std::mem::replace(sum, term.clone() + &*sum);
            // What each addition rounds away is kept, or the error at a hub would pass for a repair.
            if !N::EXACT {
                let taken = sum.clone() - &before;
                *lost = before - (sum.clone() - &taken) + (term - taken) + &*lost;
            }
        }
        sums.into_iter().map(|(sum, lost)| sum + lost).collect()
    }

    /// The largest error in a row's sum, or in a column's if that is less.
    fn unstochastic(&self) -> N {
        let error = |line: fn(&Entry<N>) -> usize| {
            largest(
                self.sums(|_, entry| (line(entry), entry.value.clone()))
                    .into_iter()
                    .map(|sum| sum - N::one()),
            )
        };
        error(|entry| entry.row).lesser(error(|entry| entry.col))
    }

    fn imbalance(&self) -> N {
        largest(self.pairs().iter().map(|[a, b]| self.flow(a) - self.flow(b)))
    }
}

/// The weight between an edge's two flows that changes its two entries alike.
fn balance<N: Number>([forth, back]: [N; 2], [first, second]: [&N; 2]) -> N {
    (back - &forth) * (first.clone() / (first.clone() + second)) + forth
}

/// The entries (row, column, value) of the W of some weights, in the order of a [`Given`].
pub(super) fn entries_of<N: Number>(
    network: &Network,
    statement: &Statement<N>,
    weights: &[N],
) -> impl Iterator<Item = (usize, usize, N)> {
    let masses = statement.masses();
    let pair = |((u, v), weight): ((usize, usize), &N)| {
        [(u, v), (v, u)].map(|(row, col)| (row, col, weight.clone() / &masses[row]))
    };
    let own = |node: usize| {
        let taken = network.graph().incident(node).map(|(_, edge)| -weights[edge].clone());
        (node, node, N::total(taken.chain([masses[node].clone()])) / &masses[node])
    };
    network.edges().zip(weights).flat_map(pair).chain((0..masses.len()).map(own))
}

pub(super) fn largest<N: Number>(values: impl Iterator<Item = N>) -> N {
    values.map(|value| value.abs()).fold(N::zero(), N::greater)
}
