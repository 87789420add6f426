//! Neighbouring columns of one row, which fill a vector register of 256 bits.
//!
//! The arithmetic is not fused, and a sum has one order, so every machine rounds alike.

use std::ops::{Add, AddAssign, Mul, Sub};

use pulp::Simd;

/// What the kernels need of a precision. They name their vector instructions, since the compiler's own choice for sums
/// of squares is mostly scalar.
pub(super) trait Pack: Copy + Default + Send + Sync + 'static {
    const LANES: usize;

    fn from_fn(lane: impl Fn(usize) -> f64) -> Self;

    fn lane(&self, lane: usize) -> f64;

    fn splat(value: f64) -> Self;

    fn plus<S: Simd>(self, simd: S, other: Self) -> Self;

    fn times<S: Simd>(self, simd: S, other: Self) -> Self;

    fn sum(self) -> f64;

    /// self + a·b.
    #[inline(always)]
    fn plus_product<S: Simd>(self, simd: S, a: Self, b: Self) -> Self {
        self.plus(simd, a.times(simd, b))
    }
}

macro_rules! pack {
    ($(#[$doc:meta])* $name:ident, $number:ty, $lanes:literal, $split:ident, $split_mut:ident, $add:ident, $mul:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Default)]
        #[repr(align(32))]
        pub(super) struct $name(pub(super) [$number; $lanes]);

        impl Pack for $name {
            const LANES: usize = $lanes;

            #[inline(always)]
            fn from_fn(lane: impl Fn(usize) -> f64) -> Self {
                Self(std::array::from_fn(|place| lane(place) as $number))
            }

            #[inline(always)]
            fn lane(&self, lane: usize) -> f64 {
                self.0[lane].into()
            }

            #[inline(always)]
            fn splat(value: f64) -> Self {
                Self([value as $number; $lanes])
            }

            #[inline(always)]
            fn plus<S: Simd>(mut self, simd: S, other: Self) -> Self {
                const { assert!(size_of::<S::f64s>() <= size_of::<Self>()) };
                for (own, &other) in S::$split_mut(&mut self.0).0.iter_mut().zip(S::$split(&other.0).0) {
                    *own = simd.$add(*own, other);
                }
                self
            }

            #[inline(always)]
            fn times<S: Simd>(mut self, simd: S, other: Self) -> Self {
                for (own, &other) in S::$split_mut(&mut self.0).0.iter_mut().zip(S::$split(&other.0).0) {
                    *own = simd.$mul(*own, other);
                }
                self
            }

            #[inline(always)]
            fn sum(self) -> f64 {
                let quarter = |first: usize| match $lanes {
                    4 => self.0[first],
                    _ => self.0[first] + self.0[first + $lanes / 2],
                };
                ((quarter(0) + quarter(2)) + (quarter(1) + quarter(3))).into()
            }
        }
    };
}
pack!(
    /// Four columns in double precision.
    Quad, f64, 4, as_simd_f64s, as_mut_simd_f64s, add_f64s, mul_f64s
);
pack!(
    /// Eight columns in single precision.
    Octet, f32, 8, as_simd_f32s, as_mut_simd_f32s, add_f32s, mul_f32s
);

macro_rules! by_lane {
    ($trait:ident, $method:ident, $op:tt) => {
        impl $trait for Quad {
            type Output = Self;

            #[inline(always)]
            fn $method(self, Self(b): Self) -> Self {
                Self([self.0[0] $op b[0], self.0[1] $op b[1], self.0[2] $op b[2], self.0[3] $op b[3]])
            }
        }
    };
}
by_lane!(Add, add, +);
by_lane!(Sub, sub, -);
by_lane!(Mul, mul, *);

impl Mul<f64> for Quad {
    type Output = Self;

    #[inline(always)]
    fn mul(self, scale: f64) -> Self {
        self * Self([scale; 4])
    }
}

impl AddAssign for Quad {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// sum += scale·row.
#[inline(always)]
pub(super) fn add_scaled<S: Simd, P: Pack>(simd: S, sum: &mut [P], scale: f64, row: &[P]) {
    let scale = P::splat(scale);
    for (sum, &entry) in sum.iter_mut().zip(row) {
        *sum = sum.plus_product(simd, entry, scale);
    }
}

/// Runs a kernel with AVX2.
///
/// The bound makes the closure one that is called once. Any other kind is called through a shim, which is not inlined,
/// and so is compiled without those instructions.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn with_avx2<T>(simd: pulp::x86::V3, kernel: impl FnOnce() -> T) -> T {
    simd.vectorize(kernel)
}

/// Compiles a kernel apart for each common width, whose loops over a row then unroll.
macro_rules! by_width {
    ($width:ident, $kernel:expr) => {
        by_width!($width, $kernel, 1 2 3 4)
    };
    ($width:ident, $kernel:expr, $($common:literal)*) => {
        match $width {
            $($common => {
                let $width: usize = $common;
                $kernel
            })*
            _ => $kernel,
        }
    };
}

/// Runs a kernel on rows of this width, with the machine's vector instructions. Whatever it calls must be inlined into it.
macro_rules! vectorised {
    ($simd:ident, $width:ident, $kernel:expr) => {{
        use $crate::low_rank::pack::by_width;
        #[cfg(target_arch = "x86_64")]
        let result = match pulp::x86::V3::try_new() {
            Some($simd) => $crate::low_rank::pack::with_avx2(
                $simd,
                #[inline(always)]
                || by_width!($width, $kernel),
            ),
            None => {
                let $simd = pulp::Scalar::new();
                $kernel
            }
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = {
            let $simd = pulp::Scalar::new();
            by_width!($width, $kernel)
        };
        result
    }};
}
pub(super) use {by_width, vectorised};
