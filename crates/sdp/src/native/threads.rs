//! How the native engine shares the cores.

use faer::Par;

use crate::Program;

#[derive(Clone, Copy)]
pub(super) struct Threads {
    /// Whether the program is large enough for threads to pay.
    pub(super) any: bool,
    per_cone: usize,
}

impl Threads {
    pub(super) fn for_cones(program: &Program) -> Self {
        let large = program.cones.iter().filter(|cone| cone.size >= 400).count();
        let any = program.free >= 150 || program.cones.iter().any(|cone| cone.size >= 60);
        Self { any, per_cone: if any { rayon::current_num_threads() / large.max(1) } else { 1 } }
    }

    pub(super) fn within_cone(self, size: usize) -> Par {
        if size >= 400 && self.per_cone > 1 { Par::rayon(self.per_cone) } else { Par::Seq }
    }

    pub(super) fn all(size: usize) -> Par {
        if size >= 400 { Par::rayon(0) } else { Par::Seq }
    }
}
