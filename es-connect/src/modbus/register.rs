//! One number in a controller's registers.

use crate::field::{Field, Read};
use crate::machine::{Grain, Setpoint};
use serde::Serialize;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub(crate) enum Table {
    Holding,
    Input,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
enum Format {
    U16,
    I16,
    U32,
    I32,
    F32,
    F64,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct Register {
    /// The address on the wire, from 0.
    pub(super) register: u16,
    pub(super) table: Table,
    format: Format,
    swap_words: bool,
    scale: f64,
    offset: f64,
}

impl Register {
    /// Reads `(register: 100, …)`, or a bare address.
    pub(super) fn read<F: Field>(field: &F, name: &str) -> Result<Self, F::Error> {
        use Format::*;
        let address = |field: &F, name: &str| field.whole(name, u16::MAX);
        let mut this = Self {
            register: 0,
            table: Table::Holding,
            format: U16,
            swap_words: false,
            scale: 1.0,
            offset: 0.0,
        };
        if field.as_number(name).is_ok() {
            return Ok(Self { register: address(field, name)?, ..this });
        }
        let known = ["register", "table", "format", "swap_words", "scale", "offset"];
        field.expect_fields(name, &known)?;
        this.register = field.required("register", address)?;
        this.table = field.choice("table", &[Table::Holding, Table::Input])?;
        this.format = field.choice("format", &[U16, I16, U32, I32, F32, F64])?;
        this.swap_words = field.choice("swap_words", &[false, true])?;
        let scale = |field: &F, name: &str| field.number_that(name, "a number but 0", |x| x != 0.0);
        this.scale = field.optional("scale", scale)?.unwrap_or(1.0);
        this.offset = field.optional("offset", F::finite)?.unwrap_or(0.0);
        if this.register.checked_add(this.words() - 1).is_none() {
            return Err(field.refuse(format!("{this} runs past the last address, 65535"), None));
        }
        Ok(this)
    }

    pub(super) fn words(&self) -> u16 {
        match self.format {
            Format::U16 | Format::I16 => 1,
            Format::U32 | Format::I32 | Format::F32 => 2,
            Format::F64 => 4,
        }
    }

    pub(super) fn overlaps(&self, other: &Self) -> bool {
        let last = |it: &Self| it.register + (it.words() - 1);
        self.table == other.table && self.register <= last(other) && other.register <= last(self)
    }

    pub(super) fn setpoint(&self) -> Setpoint {
        let (grain, least, most) = match self.format {
            Format::U16 => (Grain::Whole, 0.0, u16::MAX.into()),
            Format::I16 => (Grain::Whole, i16::MIN.into(), i16::MAX.into()),
            Format::U32 => (Grain::Whole, 0.0, u32::MAX.into()),
            Format::I32 => (Grain::Whole, i32::MIN.into(), i32::MAX.into()),
            Format::F32 => (Grain::Single, f32::MIN.into(), f32::MAX.into()),
            Format::F64 => (Grain::Double, f64::MIN, f64::MAX),
        };
        let Self { scale, offset, .. } = *self;
        let (a, b): (f64, f64) = (least * scale + offset, most * scale + offset);
        Setpoint { grain, scale, offset, range: (a.min(b), a.max(b)), range_name: "range" }
    }

    pub(super) fn decode(&self, words: &[u16]) -> f64 {
        let append = |bits: u64, word: &u16| bits << 16 | u64::from(*word);
        let words = words.iter();
        let bits =
            if self.swap_words { words.rev().fold(0, append) } else { words.fold(0, append) };
        let raw = match self.format {
            Format::U16 | Format::U32 => bits as f64,
            Format::I16 => (bits as i16).into(),
            Format::I32 => (bits as i32).into(),
            Format::F32 => f32::from_bits(bits as u32).into(),
            Format::F64 => f64::from_bits(bits),
        };
        raw * self.scale + self.offset
    }

    /// The words for `value`, which is within the register's range.
    pub(super) fn encode(&self, value: f64) -> Vec<u16> {
        let raw = (value - self.offset) / self.scale;
        let bits = match self.format {
            Format::F32 => (raw as f32).to_bits().into(),
            Format::F64 => raw.to_bits(),
            _ => (raw.round() as i64).cast_unsigned(),
        };
        let low_first = (0..self.words()).map(|word| (bits >> (16 * word)) as u16);
        if self.swap_words { low_first.collect() } else { low_first.rev().collect() }
    }
}

impl fmt::Display for Register {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let table = if self.table == Table::Holding { "holding" } else { "input" };
        write!(f, "{table} register {} ({:?})", self.register, self.format)
    }
}

#[cfg(test)]
mod tests {
    use super::{Format::*, Register, Table};

    /// The words are those of Python's `struct.pack(">…", raw)`.
    #[test]
    fn every_format_has_the_usual_words_in_both_orders() {
        for (format, raw, words) in [
            (U16, 65535.0, &[0xffff][..]),
            (I16, -2.0, &[0xfffe]),
            (U32, 4e9, &[0xee6b, 0x2800]),
            (I32, -100000.0, &[0xfffe, 0x7960]),
            (F32, -1.5, &[0xbfc0, 0]),
            (F64, 1234.5625, &[0x4093, 0x4a40, 0, 0]),
        ] {
            for swap_words in [false, true] {
                let (table, scale, offset) = (Table::Holding, -0.5, 8.0);
                let register = Register { register: 0, table, format, swap_words, scale, offset };
                let mut words = words.to_vec();
                if swap_words {
                    words.reverse();
                }
                assert_eq!(register.encode(raw * scale + offset), words, "{register}");
                assert_eq!(register.decode(&words), raw * scale + offset, "{register}");
            }
        }
    }
}
