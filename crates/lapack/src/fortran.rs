//! Views of Fortran's arguments.
//!
//! Every routine has the contract of its reference version: each array is valid for the dimensions
//! passed with it, and an output overlaps no other argument. That is what makes these views sound.

use faer::{MatMut, MatRef};

/// An option letter, in upper case.
pub(crate) fn letter(option: &u8) -> u8 {
    option.to_ascii_uppercase()
}

/// A column-major array, read as its transpose if `transposed`. `rows` and `cols` are those of the view.
///
/// # Safety
/// The array must be valid for reads, with leading dimension `stride`.
pub(crate) unsafe fn matrix<'a>(
    data: *const f64,
    rows: i32,
    cols: i32,
    stride: i32,
    transposed: bool,
) -> MatRef<'a, f64> {
    let (down, across) = if transposed { (stride as isize, 1) } else { (1, stride as isize) };
    // SAFETY: the caller's promise.
    unsafe { MatRef::from_raw_parts(data, rows as usize, cols as usize, down, across) }
}

/// A column-major array to write to.
///
/// # Safety
/// The array must be valid for writes, with leading dimension `stride`, and have no other view.
pub(crate) unsafe fn matrix_mut<'a>(data: *mut f64, rows: i32, cols: i32, stride: i32) -> MatMut<'a, f64> {
    // SAFETY: the caller's promise.
    unsafe { MatMut::from_raw_parts_mut(data, rows as usize, cols as usize, 1, stride as isize) }
}

/// The view whose lower triangle is the one that `uplo` names.
pub(crate) fn as_lower<'a>(matrix: MatMut<'a, f64>, uplo: &u8) -> MatMut<'a, f64> {
    if letter(uplo) == b'U' { matrix.transpose_mut() } else { matrix }
}
