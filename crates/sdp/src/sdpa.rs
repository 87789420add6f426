//! The sparse SDPA format, which CSDP, SDPA and DSDP read.

use std::collections::BTreeMap;

use crate::Program;
use crate::program::packed_index;

/// The program as: minimise the last variable, s, subject to Σ xᵢFᵢ − F₀ ⪰ 0.
pub fn sdpa(program: &Program) -> String {
    let rows = program.rows();
    let mut sizes: Vec<_> = program.cones.iter().map(|cone| cone.size.to_string()).collect();
    sizes.extend((!rows.is_empty()).then(|| format!("-{}", rows.len())));
    let mut text = String::from("\"Fastest consensus: the variables are the edge weights, then the SLEM\n");
    text += &format!(
        "{}\n{}\n{}\n{}1\n",
        program.free + 1,
        sizes.len(),
        sizes.join(" "),
        "0 ".repeat(program.free)
    );
    let mut write = |matrix: usize, block: usize, row: usize, col: usize, value: f64| {
        if value != 0.0 {
            text += &format!("{matrix} {} {} {} {value:?}\n", block + 1, row + 1, col + 1);
        }
    };
    // Readers differ on repeated entries, and DSDP is slow unless each matrix comes in one run.
    let mut linear = BTreeMap::new();
    for (block, cone) in program.cones.iter().enumerate() {
        let constant = cone.constant(program);
        for (row, col) in (0..cone.size).flat_map(|row| (row..cone.size).map(move |col| (row, col))) {
            write(0, block, row, col, -constant[packed_index(row, col)]);
        }
        for (variable, row, col, value) in cone.linear(program) {
            *linear.entry((variable, block, row, col)).or_insert(0.0) += value;
        }
    }
    for (place, row) in rows.iter().enumerate() {
        write(0, program.cones.len(), place, place, -row.capacity);
        linear.extend(
            row.entries.iter().map(|&(variable, coefficient)| {
                ((variable, program.cones.len(), place, place), -coefficient)
            }),
        );
    }
    linear
        .into_iter()
        .for_each(|((variable, block, row, col), value)| write(variable + 1, block, row, col, value));
    text
}
