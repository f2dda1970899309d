//! Runs a tape's steps two at a time, since choosing what to do costs more than doing it.

use super::step::Step;
use crate::op::Op;

/// How a step is run. `Last` is the result of the step before, which is still in the processor.
#[derive(Clone, Copy)]
enum Code {
    Plus,
    LastPlus,
    Minus,
    LastMinus,
    MinusLast,
    Times,
    LastTimes,
    Over,
    LastOver,
    OverLast,
    Call,
}

impl Code {
    /// The code for `step`, whose arguments it may swap, after one that wrote the register `last`.
    fn choose(step: &mut Step, last: Option<u32>) -> Self {
        if matches!(step.op, Op::Add | Op::Multiply) && Some(step.b) == last {
            (step.a, step.b) = (step.b, step.a);
        }
        match (step.op, Some(step.a) == last, Some(step.b) == last) {
            (Op::Add, true, _) => Self::LastPlus,
            (Op::Add, ..) => Self::Plus,
            (Op::Subtract, true, _) => Self::LastMinus,
            (Op::Subtract, _, true) => Self::MinusLast,
            (Op::Subtract, ..) => Self::Minus,
            (Op::Multiply, true, _) => Self::LastTimes,
            (Op::Multiply, ..) => Self::Times,
            (Op::Divide, true, _) => Self::LastOver,
            (Op::Divide, _, true) => Self::OverLast,
            (Op::Divide, ..) => Self::Over,
            _ => Self::Call,
        }
    }

    const fn then(self, next: Self) -> u8 {
        self as u8 * (Self::Call as u8 + 1) + next as u8
    }

    #[inline(always)]
    fn run(self, step: &Step, last: f64, values: &mut [f64], branches: &[f64]) -> f64 {
        let (a, b) = (|| values[step.a as usize], || values[step.b as usize]);
        let result = match self {
            Self::Plus => a() + b(),
            Self::LastPlus => last + b(),
            Self::Minus => a() - b(),
            Self::LastMinus => last - b(),
            Self::MinusLast => a() - last,
            Self::Times => a() * b(),
            Self::LastTimes => last * b(),
            Self::Over => a() / b(),
            Self::LastOver => last / b(),
            Self::OverLast => a() / last,
            Self::Call => step.call(a(), b(), branches[step.target as usize]),
        };
        values[step.target as usize] = result;
        result
    }
}

/// Steps in twos, each two with the number that stands for both their codes.
#[derive(Clone, Debug)]
pub(super) struct Pairs(Vec<(u8, [Step; 2])>);

impl Pairs {
    pub(super) fn new(steps: &[Step]) -> Self {
        // An odd number is made even by doing the first step twice.
        let steps = [&steps[..steps.len() % 2], steps].concat();
        let mut last = None;
        let pairs = steps.as_chunks::<2>().0.iter().copied().map(|mut pair| {
            let [first, second] = pair.each_mut().map(|step| {
                let before = last.replace(step.target);
                Code::choose(step, before)
            });
            (first.then(second), pair)
        });
        Self(pairs.collect())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline(never)]
    pub(super) fn run(&self, values: &mut [f64], branches: &[f64]) {
        let mut last = 0.0;
        for &(code, [ref one, ref two]) in &self.0 {
            // A test for each two codes. The compiler makes one jump of them all.
            macro_rules! each {
                ($codes:tt) => { each!($codes $codes) };
                ([$($first:ident)*] $codes:tt) => { $(each!($first then $codes);)* };
                ($first:ident then [$($second:ident)*]) => {$(
                    if code == const { Code::$first.then(Code::$second) } {
                        last = Code::$first.run(one, last, values, branches);
                        last = Code::$second.run(two, last, values, branches);
                        continue;
                    }
                )*};
            }
            each!([Plus LastPlus Minus LastMinus MinusLast Times LastTimes Over LastOver OverLast Call]);
        }
    }
}
