//! Numbers in the types that a unit keeps them in.

use super::variable::Kind;
use std::ffi::c_void;

/// Runs `$body` with `$T` as the Rust type that holds `$kind`.
macro_rules! with_type {
    ($kind:expr, $T:ident => $body:expr) => {
        with_type!($kind, $T => $body;
            F32: f32, F64: f64, I8: i8, U8: u8, I16: i16, U16: u16, I32: i32, U32: u32,
            I64: i64, U64: u64, WideBool: i32, Bool: u8)
    };
    ($kind:expr, $T:ident => $body:expr; $($variant:ident: $type:ty),*) => {
        match $kind {
            $(Kind::$variant => {
                type $T = $type;
                #[allow(clippy::unnecessary_cast, reason = "one of the types is f64")]
                let result = $body;
                result
            })*
        }
    };
}

/// Whether a variable of `kind` can be given `value`, but for a float's rounding.
pub(super) fn holds(kind: Kind, value: f64) -> bool {
    let kept = with_type!(kind, T => value as T as f64);
    match kind {
        Kind::F32 | Kind::F64 => kept.is_finite(),
        Kind::Bool | Kind::WideBool => value == 0.0 || value == 1.0,
        _ => kept == value,
    }
}

/// A C array of one kind.
pub(super) struct Values {
    kind: Kind,
    length: usize,
    /// With room to start at an address that suits every kind.
    bytes: Vec<u8>,
    start: usize,
}

impl Values {
    pub(super) fn new(kind: Kind, length: usize) -> Self {
        let bytes = vec![0; 8 * length + 8];
        let start = bytes.as_ptr().addr().wrapping_neg() % 8;
        Self { kind, length, bytes, start }
    }

    pub(super) fn len(&self) -> usize {
        self.length
    }

    pub(super) fn as_mut_ptr(&mut self) -> *mut c_void {
        self.bytes[self.start..].as_mut_ptr().cast()
    }

    pub(super) fn get(&self, index: usize) -> f64 {
        let bytes = &self.bytes[self.start..];
        let value = with_type!(self.kind, T => T::from_ne_bytes(bytes.as_chunks().0[index]) as f64);
        match self.kind {
            Kind::Bool | Kind::WideBool => f64::from(value != 0.0),
            _ => value,
        }
    }

    pub(super) fn set(&mut self, index: usize, value: f64) {
        let bytes = &mut self.bytes[self.start..];
        with_type!(self.kind, T => bytes.as_chunks_mut().0[index] = (value as T).to_ne_bytes());
    }
}
