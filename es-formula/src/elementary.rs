//! Elementary functions that vectorise: no branches, tables or fused operations. Each is good
//! to a few units in the last place, and keeps a NaN.

use es_core::math::{clamp, round};
use std::f64::consts::{FRAC_1_PI, FRAC_1_SQRT_2, LN_2, LOG2_E, PI};

/// Added to a small number, it rounds it and leaves it in the low bits.
const SHIFT: f64 = 1.5 * (1u64 << 52) as f64;

/// The largest angle for which [`near_sin`] and [`near_cos`] hold.
pub(crate) const NEAR: f64 = 1e6;

/// `x` with 32 significant bits, so that its product with a 21-bit number is exact.
const fn head(x: f64) -> f64 {
    f64::from_bits(x.to_bits() >> 21 << 21)
}

/// ln 2 as a short head and the rest; the literal is what `LN_2` rounds away.
const LN_2_PARTS: [f64; 2] = [head(LN_2), (LN_2 - head(LN_2)) + 2.319_046_813_846_299_6e-17];

/// The coefficients `sign`^(i+1) / (`first` + `stride`·i)! of a Taylor series.
const fn taylor<const N: usize>(first: usize, stride: usize, sign: f64) -> [f64; N] {
    let mut terms = [0.0; N];
    let (mut i, mut k, mut divisor) = (0, 1, 1.0);
    while i < N {
        divisor *= k as f64;
        if k == first + stride * i {
            divisor *= sign;
            terms[i] = 1.0 / divisor;
            i += 1;
        }
        k += 1;
    }
    terms
}

/// Σ c_i·z^i for even N, with terms in pairs to halve the dependency chain.
#[inline(always)]
fn polynomial<const N: usize>(z: f64, c: [f64; N]) -> f64 {
    let mut sum = c[N - 2] + c[N - 1] * z;
    for pair in 1..N / 2 {
        let i = N - 2 - 2 * pair;
        sum = (c[i] + c[i + 1] * z) + sum * (z * z);
    }
    sum
}

/// sin(x − `halves`·π), negated if the lowest bit of `parity` is set.
#[inline(always)]
fn reduced_sin(x: f64, halves: f64, parity: f64) -> f64 {
    // The literal is what `PI` rounds away.
    let r =
        ((x - halves * head(PI)) - halves * (PI - head(PI))) - halves * 1.224_646_799_147_353_2e-16;
    let z = r * r;
    let sin = r + r * z * polynomial(z, const { taylor::<10>(3, 2, -1.0) });
    f64::from_bits(clamp(sin, -1.0, 1.0).to_bits() ^ (parity.to_bits() << 63))
}

/// sin x for |x| ≤ [`NEAR`].
#[inline(always)]
pub(crate) fn near_sin(x: f64) -> f64 {
    let shifted = x * FRAC_1_PI + SHIFT;
    reduced_sin(x, shifted - SHIFT, shifted)
}

/// cos x for |x| ≤ [`NEAR`].
#[inline(always)]
pub(crate) fn near_cos(x: f64) -> f64 {
    let shifted = (x.abs() * FRAC_1_PI + 0.5) + SHIFT;
    reduced_sin(x.abs(), (shifted - SHIFT) - 0.5, shifted)
}

/// e^x.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    let x = clamp(x, -750.0, 750.0);
    let n = round(x * LOG2_E);
    let r = (x - n * LN_2_PARTS[0]) - n * LN_2_PARTS[1];
    let near_one = 1.0 + (r + r * r * polynomial(r, const { taylor::<12>(2, 1, 1.0) }));
    // Two factors, since 2^n alone may be out of range where the result is not.
    let half = round(0.5 * n);
    near_one * power_of_two(half) * power_of_two(n - half)
}

#[inline(always)]
fn power_of_two(n: f64) -> f64 {
    f64::from_bits((n + (SHIFT + 1023.0)).to_bits() << 52)
}

/// The natural logarithm.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    const ODD: [f64; 10] = {
        let (mut terms, mut i) = ([0.0; 10], 0);
        while i < terms.len() {
            terms[i] = 2.0 / (2 * i + 3) as f64;
            i += 1;
        }
        terms
    };
    let subnormal = x < f64::MIN_POSITIVE;
    let normal = x * if subnormal { (1u64 << 54) as f64 } else { 1.0 };
    // x = 2^n·(1 + f), with 1 + f within a factor of √2 of 1.
    let bits = normal.to_bits().wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let bias = if subnormal { SHIFT + 1077.0 } else { SHIFT + 1023.0 };
    let n = f64::from_bits(SHIFT.to_bits() | (bits >> 52)) - bias;
    let f = f64::from_bits((bits & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits()) - 1.0;
    // ln(1 + f) = 2 artanh s, and 2s = f − s·f.
    let s = f / (2.0 + f);
    let small = n * LN_2_PARTS[1] - s * (f - s * s * polynomial(s * s, ODD));
    let ordinary = n * LN_2_PARTS[0] + (f + small);
    let special = if x == 0.0 { f64::NEG_INFINITY } else { x };
    let special = if x < 0.0 { f64::NAN } else { special };
    if (x > 0.0) & (x < f64::INFINITY) { ordinary } else { special }
}

/// The greater, or NaN if either is.
#[inline(always)]
pub fn max(a: f64, b: f64) -> f64 {
    if (a > b) | a.is_nan() { a } else { b }
}

/// The lesser, or NaN if either is.
#[inline(always)]
pub fn min(a: f64, b: f64) -> f64 {
    if (a < b) | a.is_nan() { a } else { b }
}
