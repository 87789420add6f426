//! The sparse SDPA format, which CSDP, SDPA and DSDP read.

use std::collections::BTreeMap;

use crate::Program;
use crate::program::packed_index;
use crate::region::Row;

/// The program as: minimise the last variable, s, subject to Σ xᵢFᵢ − F₀ ⪰ 0. With the `unit` of a program that has no
/// fast side, the weights are no longer in that unit, and the last variable is −λ₂.
pub(crate) fn sdpa(program: &Program, unit: Option<f64>) -> String {
    // The form has no equations, so each is two inequalities.
    let rows = program.region.rows();
    let signs = |row: &Row| [1.0, -1.0].into_iter().take(1 + usize::from(row.is_equation));
    let rows: Vec<_> = rows.iter().flat_map(|row| signs(row).map(move |sign| (row, sign))).collect();
    let (scale, moved, last) = unit.map_or((1.0, 0.0, "the SLEM"), |unit| (unit, 1.0, "minus lambda2"));
    let mut sizes: Vec<_> = program.cones.iter().map(|cone| cone.size.to_string()).collect();
    sizes.extend((!rows.is_empty()).then(|| format!("-{}", rows.len())));
    let mut text = format!("\"Fastest consensus: the variables are the edge weights, then {last}\n");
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
            write(
                0,
                block,
                row,
                col,
                -scale * (constant[packed_index(row, col)] + moved * f64::from(row == col)),
            );
        }
        for (variable, row, col, value) in cone.linear(program) {
            *linear.entry((variable, block, row, col)).or_insert(0.0) += value;
        }
    }
    for (place, (row, sign)) in rows.iter().enumerate() {
        write(0, program.cones.len(), place, place, -sign * scale * row.capacity);
        linear.extend(row.entries.iter().map(|&(variable, coefficient)| {
            ((variable, program.cones.len(), place, place), -sign * coefficient)
        }));
    }
    linear
        .into_iter()
        .for_each(|((variable, block, row, col), value)| write(variable + 1, block, row, col, value));
    text
}
