//! The `fdc` program. Its work is in the library's module `cli`, which the Python package runs too.

mod allocator;

fn main() -> std::process::ExitCode {
    fdc::cli::run(std::env::args_os()).into()
}
