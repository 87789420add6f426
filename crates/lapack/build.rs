//! Says where a program's own BLAS calls cannot be handed on.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let is_set = |name| std::env::var_os(name).is_some();
    if !is_set("CARGO_CFG_UNIX") && !is_set("CARGO_FEATURE_SYSTEM_BLAS") {
        println!(
            "cargo::warning=this system is not supported: fdc defines BLAS and LAPACK symbols, and here it cannot \
             hand their calls on. A program that links its own BLAS must turn on fdc's feature `system-blas`."
        );
    }
}
