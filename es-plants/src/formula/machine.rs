//! Runs a program, for one run (W = 1) or for a batch.

use super::op::Op;
use super::program::{Instruction, Program};
use crate::elementary::{NEAR, near_cos, near_sin};

/// A program with its registers.
#[derive(Clone, Debug)]
pub(crate) struct Machine<const W: usize> {
    program: Program,
    memory: Vec<f64>,
    /// Where the registers start: on a cache line, since a vector that straddles two costs double.
    first: usize,
}

impl<const W: usize> Machine<W> {
    pub(crate) fn new(program: Program) -> Self {
        let mut memory = vec![0.0; program.registers as usize * W + 7];
        let first = memory.as_ptr().addr().wrapping_neg() % 64 / size_of::<f64>();
        for &(register, value) in &program.constants {
            memory[first..].as_chunks_mut().0[register as usize] = [value; W];
        }
        Self { program, memory, first }
    }

    /// Sets the variables from number `first` on. They keep their values between runs.
    #[inline(always)]
    pub(crate) fn set(&mut self, first: usize, values: &[[f64; W]]) {
        let registers = &mut self.memory[self.first..].as_chunks_mut().0[first..];
        // With few inputs, a call to `memcpy` would cost more than the copy.
        es_core::lanes::unrolled(
            values.len(),
            #[inline(always)]
            |n| registers[..n].copy_from_slice(&values[..n]),
        );
    }

    /// Computes as many results as there is room for, at time `t`.
    #[inline(always)]
    pub(crate) fn run(&mut self, t: f64, results: &mut [[f64; W]]) {
        let registers = self.memory[self.first..].as_chunks_mut().0;
        if let Some(time) = self.program.time {
            registers[time as usize] = [t; W];
        }
        for instruction in &self.program.instructions {
            instruction.execute(registers);
        }
        for (result, &register) in results.iter_mut().zip(&self.program.results) {
            *result = registers[register as usize];
        }
    }
}

impl Instruction {
    #[inline(always)]
    fn execute<const W: usize>(&self, registers: &mut [[f64; W]]) {
        // Naming the operation in each arm gives each a loop of its own, which vectorises.
        macro_rules! dispatch {
            ($($op:ident)*) => {
                match self.op {
                    $(Op::$op => self.each(registers, #[inline(always)] |a, b| Op::$op.apply(a, b)),)*
                    Op::Sin if self.is_near(registers) => self.each(registers, #[inline(always)] |a, _| near_sin(a)),
                    Op::Cos if self.is_near(registers) => self.each(registers, #[inline(always)] |a, _| near_cos(a)),
                    _ => self.lane_by_lane(registers),
                }
            };
        }
        dispatch!(Identity Add Multiply Divide Square Min Max AtMost AtLeast Abs Sqrt Exp Ln Floor Sign);
    }

    #[inline(never)]
    fn lane_by_lane<const W: usize>(&self, registers: &mut [[f64; W]]) {
        self.each(registers, |a, b| self.op.apply(a, b));
    }

    #[inline(always)]
    fn is_near<const W: usize>(&self, registers: &[[f64; W]]) -> bool {
        let mut far = false;
        for a in &registers[self.a as usize] {
            far |= (self.slope * a + self.shift).abs() > NEAR;
        }
        !far
    }

    #[inline(always)]
    fn each<const W: usize>(&self, registers: &mut [[f64; W]], op: impl Fn(f64, f64) -> f64) {
        let Self { scale, slope, shift, .. } = *self;
        let (a, b) = (&registers[self.a as usize], &registers[self.b as usize]);
        let base = &registers[self.base as usize];
        let mut result = [0.0; W];
        for l in 0..W {
            result[l] = base[l] + scale * op(slope * a[l] + shift, b[l]);
        }
        registers[self.target as usize] = result;
    }
}
