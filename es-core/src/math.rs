//! Elementary functions without branches or fused operations, so that loops over them
//! vectorise and every processor gives the same bits. Shared by the `es` crates only.

/// sin(πt/2) for t in [−1, 1], to a few units in the last place.
#[inline(always)]
pub fn sin_half_pi(t: f64) -> f64 {
    // Chebyshev fit of sin(πt/2)/t in t², paired up to keep the dependency chain short.
    let z = t * t;
    let z2 = z * z;
    let a = 1.570_796_326_794_896_3 - 0.645_964_097_506_223_2 * z;
    let b = 7.969_262_624_568_337e-2 - 4.681_754_131_447_062e-3 * z;
    let c = 1.604_411_695_631_063e-4 - 3.598_810_706_313_679_4e-6 * z;
    let d = 5.688_318_064_017_795e-8 - 6.449_471_237_809_134e-10 * z;
    t * ((a + b * z2) + (c + d * z2) * (z2 * z2))
}

/// The nearest whole number, for |x| < 2⁵¹.
#[inline(always)]
pub fn round(x: f64) -> f64 {
    const SHIFT: f64 = 1.5 * (1u64 << 52) as f64;
    (x + SHIFT) - SHIFT
}

/// cos(2πx).
#[inline(always)]
pub fn cos_turns(x: f64) -> f64 {
    sin_half_pi(1.0 - 4.0 * at_most((x - round(x)).abs(), 0.5))
}

/// √x, correctly rounded with or without `std`.
#[inline(always)]
pub fn sqrt(x: f64) -> f64 {
    #[cfg(feature = "std")]
    return x.sqrt();
    #[cfg(not(feature = "std"))]
    libm::sqrt(x)
}

/// eˣ to five digits for |x| ≤ 1, and to 2% for |x| ≤ 6, which is enough for a rate of learning.
#[inline(always)]
pub(crate) fn rough_exp(x: f64) -> f64 {
    let (y, square) = (x / 8.0, x * x / 64.0);
    let eighth_root = (1.0 + y) + square * ((0.5 + y * (1.0 / 6.0)) + square * (1.0 / 24.0));
    (0..3).fold(eighth_root, |root, _| root * root)
}

/// `x`, or `high` if that is less. Unlike `f64::min` it keeps a NaN in `x`.
#[inline(always)]
pub fn at_most(x: f64, high: f64) -> f64 {
    if high < x { high } else { x }
}

/// `x`, or `low` if that is greater. Unlike `f64::max` it keeps a NaN in `x`.
#[inline(always)]
pub fn at_least(x: f64, low: f64) -> f64 {
    if low > x { low } else { x }
}

/// `x` within `[low, high]`. Unlike `f64::clamp` it cannot panic.
#[inline(always)]
pub fn clamp(x: f64, low: f64, high: f64) -> f64 {
    at_most(at_least(x, low), high)
}
