//! Runs a program, for one run (W = 1) or for a batch.

use crate::elementary::{NEAR, near_cos, near_sin};
use crate::op::Op;
use crate::program::{Instruction, Program};
use es_core::lanes::{Aligned, filled};

/// A program with its registers.
#[derive(Clone, Debug)]
pub(crate) struct Machine<const W: usize> {
    program: Program,
    registers: Aligned<[f64; W]>,
}

impl<const W: usize> Machine<W> {
    pub(crate) fn new(program: Program) -> Self {
        let mut registers = filled([0.0; W], program.registers as usize);
        program.load_constants(&mut registers);
        Self { program, registers }
    }

    /// Computes as many results as there is room for, at time `t`.
    #[inline(always)]
    pub(crate) fn run(&mut self, t: f64, variables: &[[f64; W]], results: &mut [[f64; W]]) {
        self.program.run(&mut self.registers, t, variables, results);
    }
}

impl Program {
    pub(crate) fn load_constants<const W: usize>(&self, registers: &mut [[f64; W]]) {
        for &(register, value) in &self.constants {
            registers[register as usize] = [value; W];
        }
    }

    #[inline(always)]
    pub(crate) fn run<const W: usize>(
        &self,
        registers: &mut [[f64; W]],
        t: f64,
        variables: &[[f64; W]],
        results: &mut [[f64; W]],
    ) {
        if let Some(time) = self.time {
            registers[time as usize] = [t; W];
        }
        let mut rows = Rows { registers, variables };
        for instruction in &self.instructions {
            instruction.execute(&mut rows);
        }
        for (result, &place) in results.iter_mut().zip(&self.results) {
            *result = *rows.get(place);
        }
    }
}

/// What instructions read. The variables stay where the caller has them.
struct Rows<'a, const W: usize> {
    registers: &'a mut [[f64; W]],
    variables: &'a [[f64; W]],
}

impl<const W: usize> Rows<'_, W> {
    #[inline(always)]
    fn get(&self, place: u32) -> &[f64; W] {
        match self.registers.get(place as usize) {
            Some(register) => register,
            None => &self.variables[!place as usize],
        }
    }
}

impl Instruction {
    #[inline(always)]
    fn execute<const W: usize>(&self, rows: &mut Rows<W>) {
        // Naming the operation in each arm gives each a loop of its own, which vectorises.
        macro_rules! dispatch {
            ($($cheap:ident)*; $($dear:ident)*) => {
                match self.op {
                    $(Op::$cheap => self.trimmed(rows, #[inline(always)] |a, b| Op::$cheap.apply(a, b)),)*
                    $(Op::$dear => self.whole(rows, #[inline(always)] |a, b| Op::$dear.apply(a, b)),)*
                    Op::Sin if self.is_near(rows) => self.whole(rows, #[inline(always)] |a, _| near_sin(a)),
                    Op::Cos if self.is_near(rows) => self.whole(rows, #[inline(always)] |a, _| near_cos(a)),
                    _ => self.lane_by_lane(rows.registers, rows.variables),
                }
            };
        }
        dispatch!(Identity Add Multiply Square AtMost AtLeast Abs; Divide Min Max Sqrt Exp Ln Floor Sign);
    }

    #[cold]
    #[inline(never)]
    fn lane_by_lane<const W: usize>(&self, registers: &mut [[f64; W]], variables: &[[f64; W]]) {
        self.whole(&mut Rows { registers, variables }, |a, b| self.op.apply(a, b));
    }

    #[inline(always)]
    fn is_near<const W: usize>(&self, rows: &Rows<W>) -> bool {
        let mut far = false;
        for a in rows.get(self.a) {
            far |= (self.slope * a + self.shift).abs() > NEAR;
        }
        !far
    }

    /// Like `whole`, without a slope or a shift that does nothing.
    #[inline(always)]
    fn trimmed<const W: usize>(&self, rows: &mut Rows<W>, op: impl Fn(f64, f64) -> f64) {
        let shift = self.shift;
        if self.slope.to_bits() != 1f64.to_bits() {
            self.whole(rows, op);
        } else if shift.to_bits() != (-0f64).to_bits() {
            self.each(
                rows,
                #[inline(always)]
                |a, b| op(a + shift, b),
            );
        } else {
            self.each(rows, op);
        }
    }

    #[inline(always)]
    fn whole<const W: usize>(&self, rows: &mut Rows<W>, op: impl Fn(f64, f64) -> f64) {
        let Self { slope, shift, .. } = *self;
        self.each(
            rows,
            #[inline(always)]
            |a, b| op(slope * a + shift, b),
        );
    }

    #[inline(always)]
    fn each<const W: usize>(&self, rows: &mut Rows<W>, op: impl Fn(f64, f64) -> f64) {
        let (base, a, b) = (rows.get(self.base), rows.get(self.a), rows.get(self.b));
        // The target may be one of those, and loops over rows that may overlap do not vectorise.
        let mut result = [0.0; W];
        for l in 0..W {
            result[l] = base[l] + self.scale * op(a[l], b[l]);
        }
        rows.registers[self.target as usize] = result;
    }
}
