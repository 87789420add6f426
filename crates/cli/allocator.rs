//! Under any limit on memory, the command answers or refuses. It never aborts.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

/// The system's allocator, but for a refusal where that fails. The estimates before a solve cover its large
/// needs, and this covers the rest, such as reading the graph.
struct Refusing;

#[global_allocator]
static ALLOCATOR: Refusing = Refusing;

fn granted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        // Neither call allocates or unwinds.
        _ = std::io::stderr()
            .write_all(b"error: the memory limit was reached; use a smaller graph, or more memory\n");
        std::process::exit(fdc::cli::REFUSED.into());
    }
    memory
}

/// Asks for huge pages under a long array. They spare most of its page faults, and of the misses in translating its addresses.
#[cfg(target_os = "linux")]
#[allow(unsafe_code, reason = "the standard library has no call for advice on pages")]
fn advised(memory: *mut u8, layout: Layout) -> *mut u8 {
    const HUGE_PAGE: usize = 2 << 20;
    // The matrix kernels align their buffers to pages, and touch little of them.
    if layout.size() >= 2 * HUGE_PAGE && layout.align() < 4096 {
        let skipped = memory.addr().next_multiple_of(HUGE_PAGE) - memory.addr();
        let length = (layout.size() - skipped) / HUGE_PAGE * HUGE_PAGE;
        // SAFETY: the range lies within the allocation, and this advice changes none of its bytes.
        unsafe { libc::madvise(memory.wrapping_add(skipped).cast(), length, libc::MADV_HUGEPAGE) };
    }
    memory
}

#[cfg(not(target_os = "linux"))]
fn advised(memory: *mut u8, _: Layout) -> *mut u8 {
    memory
}

#[allow(unsafe_code, reason = "stable Rust has no other hook on a failed call to C's allocator")]
// SAFETY: each method hands its arguments, and so its contract, to `System`, and returns what that gives.
unsafe impl GlobalAlloc for Refusing {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advised(granted(unsafe { System.alloc(layout) }), layout)
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        advised(granted(unsafe { System.alloc_zeroed(layout) }), layout)
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}
