//! Fortran's arguments, their checks, and views of its arrays.
//!
//! Every routine has the contract of its reference version: each array is valid for the dimensions
//! passed with it, and an output overlaps no other argument. That is what makes these views sound.

use std::ffi::c_void;
use std::ptr::NonNull;

use faer::traits::RealField;
use faer::{Mat, MatMut, MatRef};

/// Single or double precision.
pub(crate) trait Real: RealField + Copy + Into<f64> {
    fn nearest(value: f64) -> Self;
}

impl Real for f32 {
    fn nearest(value: f64) -> Self {
        value as f32
    }
}

impl Real for f64 {
    fn nearest(value: f64) -> Self {
        value
    }
}

/// What a routine takes in place of the pointer that Fortran passes.
pub(crate) trait Argument: Copy {
    /// # Safety
    /// Unless `Self` is a pointer too, it must point to a value of this type.
    unsafe fn from_pointer(pointer: *mut c_void) -> Self {
        // SAFETY: the caller's promise.
        unsafe { *pointer.cast() }
    }
}

impl Argument for i32 {}
impl Argument for f32 {}
impl Argument for f64 {}
impl Argument for Letter {}

impl<T> Argument for *mut T {
    unsafe fn from_pointer(pointer: *mut c_void) -> Self {
        pointer.cast()
    }
}

/// An option, in either case.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Letter(u8);

impl Letter {
    /// The job of a thin SVD.
    pub(crate) const THIN: Self = Self(b'S');

    pub(crate) fn is(self, any_of: &str) -> bool {
        any_of.as_bytes().contains(&self.0.to_ascii_uppercase())
    }
}

/// The place, from 1, of an argument that a routine refuses.
#[derive(Clone, Copy)]
pub(crate) struct Illegal(pub(crate) i32);

/// Takes each argument's place, and whether it is legal.
pub(crate) fn check<const N: usize>(rules: [(i32, bool); N]) -> Result<(), Illegal> {
    rules.into_iter().find(|rule| !rule.1).map_or(Ok(()), |rule| Err(Illegal(rule.0)))
}

/// Whether a leading dimension has room for this many rows.
pub(crate) fn holds(stride: i32, rows: i32) -> bool {
    stride >= rows.max(1)
}

/// An array that is not read may be null, which a view may not.
fn non_null<T>(data: *mut T) -> *mut T {
    NonNull::new(data).unwrap_or(NonNull::dangling()).as_ptr()
}

/// A column-major array.
///
/// # Safety
/// The array must be valid for reads, with leading dimension `stride`.
pub(crate) unsafe fn matrix<'a, T>(data: *mut T, rows: i32, cols: i32, stride: i32) -> MatRef<'a, T> {
    // SAFETY: the caller's promise.
    unsafe { MatRef::from_raw_parts(non_null(data), rows as usize, cols as usize, 1, stride as isize) }
}

/// The array, or its transpose, as `trans` says. `rows` and `cols` are those of the view.
///
/// # Safety
/// As for [`matrix`].
pub(crate) unsafe fn operand<'a, T>(
    trans: Letter,
    data: *mut T,
    rows: i32,
    cols: i32,
    stride: i32,
) -> MatRef<'a, T> {
    // SAFETY: the caller's promise.
    unsafe {
        if trans.is("N") {
            matrix(data, rows, cols, stride)
        } else {
            matrix(data, cols, rows, stride).transpose()
        }
    }
}

/// A column-major array to write to.
///
/// # Safety
/// The array must be valid for writes, with leading dimension `stride`, and have no other view.
pub(crate) unsafe fn matrix_mut<'a, T>(data: *mut T, rows: i32, cols: i32, stride: i32) -> MatMut<'a, T> {
    // SAFETY: the caller's promise.
    unsafe { MatMut::from_raw_parts_mut(non_null(data), rows as usize, cols as usize, 1, stride as isize) }
}

/// A vector, as one column. A negative increment runs from the array's far end.
///
/// # Safety
/// The array must be valid for reads, with this increment.
pub(crate) unsafe fn vector<'a, T>(data: *mut T, length: i32, increment: i32) -> MatRef<'a, T> {
    // SAFETY: the caller's promise. The entries are a row, whose leading dimension is the increment.
    let column = unsafe { matrix(data, 1, length, increment.abs()) }.transpose();
    if increment < 0 { column.reverse_rows() } else { column }
}

/// A vector to write to.
///
/// # Safety
/// The array must be valid for writes, with this increment, and have no other view.
pub(crate) unsafe fn vector_mut<'a, T>(data: *mut T, length: i32, increment: i32) -> MatMut<'a, T> {
    // SAFETY: as for `vector`.
    let column = unsafe { matrix_mut(data, 1, length, increment.abs()) }.transpose_mut();
    if increment < 0 { column.reverse_rows_mut() } else { column }
}

/// The view whose lower triangle is the one that `uplo` names.
pub(crate) fn as_lower<T>(matrix: MatRef<T>, uplo: Letter) -> MatRef<T> {
    if uplo.is("U") { matrix.transpose() } else { matrix }
}

/// The same, to write to.
pub(crate) fn as_lower_mut<T>(matrix: MatMut<T>, uplo: Letter) -> MatMut<T> {
    if uplo.is("U") { matrix.transpose_mut() } else { matrix }
}

/// A copy in double precision. Factorisations work on those, so that faer's are compiled only once.
pub(crate) fn widened<T: Real>(matrix: MatRef<T>) -> Mat<f64> {
    Mat::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[(i, j)].into())
}

/// The same for a lower triangle, with zeros above it.
pub(crate) fn widened_lower<T: Real>(matrix: MatRef<T>) -> Mat<f64> {
    Mat::from_fn(matrix.nrows(), matrix.ncols(), |i, j| if i < j { 0.0 } else { matrix[(i, j)].into() })
}

/// Fills `target` from the top left corner of `source`.
pub(crate) fn store<T: Real>(mut target: MatMut<T>, source: MatRef<f64>) {
    for col in 0..target.ncols() {
        (0..target.nrows()).for_each(|row| target[(row, col)] = T::nearest(source[(row, col)]));
    }
}
