//! The block interpreter: one operation at a time over many arguments, so that each is a vector loop.

use super::kernels::{self, LANES, Registers, Task};
use super::plan::Node;
use super::program::{Program, Value};

/// A program with registers to run it in. It gives the bits that [`Program::run`] gives, but for
/// the sign and payload of a NaN.
pub(crate) struct Machine<'a> {
    program: &'a Program,
    code: Vec<Instruction<Task>>,
    /// The register of each step, among those of its width.
    homes: Vec<usize>,
    registers: Registers,
}

#[derive(Clone, Copy)]
enum Instruction<Step = Value> {
    Compute(Step),
    /// Passes over `count` instructions unless `condition` is `wanted` in some lane.
    Skip {
        condition: Value,
        wanted: bool,
        count: usize,
    },
}

impl Program {
    pub(crate) fn machine(&self) -> Machine<'_> {
        let mut code = Vec::new();
        flatten(&self.plan(), &mut code);
        let (homes, counts) = allocate(self, &code);
        let mut registers = Registers::new(counts);
        for (step, &home) in self.steps().iter().zip(&homes) {
            if let super::Op::Constant(bits) = step.op {
                registers.store(step.ty, home, &[bits; LANES]);
            }
        }
        let prepared = |instruction| match instruction {
            Instruction::Compute(value) => Instruction::Compute(Task::new(self, value, &homes)),
            Instruction::Skip { condition, wanted, count } => {
                Instruction::Skip { condition, wanted, count }
            }
        };
        Machine { program: self, code: code.into_iter().map(prepared).collect(), homes, registers }
    }
}

fn flatten(nodes: &[Node], code: &mut Vec<Instruction>) {
    for node in nodes {
        match node {
            Node::Step(value) => code.push(Instruction::Compute(*value)),
            Node::Branch(branch) => {
                for (arm, wanted) in [(&branch.rare, true), (&branch.usual, false)] {
                    let start = code.len();
                    flatten(arm, code);
                    let (condition, count) = (branch.condition, code.len() - start);
                    if count > 0 {
                        code.insert(start, Instruction::Skip { condition, wanted, count });
                    }
                }
                code.extend(branch.merges.iter().copied().map(Instruction::Compute));
            }
        }
    }
}

/// Gives each step a register, reusing them so that a block stays in the first-level cache.
fn allocate(program: &Program, code: &[Instruction]) -> (Vec<usize>, [usize; 2]) {
    let steps = program.steps();
    let computed = || {
        code.iter().filter_map(|instruction| match *instruction {
            Instruction::Compute(value) => Some(value),
            Instruction::Skip { .. } => None,
        })
    };
    let mut last_user = vec![None; steps.len()];
    for value in computed() {
        program[value].operands.iter().for_each(|operand| last_user[operand.0] = Some(value));
    }
    program.outputs().for_each(|output| last_user[output.0] = None);

    let file = |value: Value| kernels::file(program[value].ty);
    let (mut homes, mut counts) = (vec![0; steps.len()], [0; 2]);
    let mut free = [Vec::new(), Vec::new()];
    let given = (0..steps.len()).map(Value).filter(|&value| program[value].operands.is_empty());
    for value in given.chain(computed()) {
        homes[value.0] = free[file(value)].pop().unwrap_or_else(|| {
            counts[file(value)] += 1;
            counts[file(value)] - 1
        });
        for &operand in &program[value].operands {
            let dead = last_user[operand.0].take_if(|user| *user == value).is_some();
            if dead && program.constant(operand).is_none() {
                free[file(operand)].push(homes[operand.0]);
            }
        }
    }
    (homes, counts)
}

impl Machine<'_> {
    /// The most arguments in a block.
    pub(crate) const LANES: usize = LANES;

    /// Runs a block of at most [`Machine::LANES`] arguments.
    pub(crate) fn run(&mut self, arguments: &[u64]) {
        let (program, lanes) = (self.program, arguments.len());
        self.registers.store(program.argument_type(), self.homes[0], arguments);
        let mut next = 0;
        while let Some(instruction) = self.code.get(next) {
            next += 1;
            match *instruction {
                Instruction::Compute(ref task) => self.registers.compute(program, task, lanes),
                Instruction::Skip { condition, wanted, count } => {
                    if !self.registers.any(self.homes[condition.0], wanted, lanes) {
                        next += count;
                    }
                }
            }
        }
    }

    /// Runs a block of pairs, for a program of two arguments.
    #[allow(dead_code)]
    pub(crate) fn run_pairs(&mut self, firsts: &[u64], seconds: &[u64]) {
        assert!(self.program.arity() == 2 && firsts.len() == seconds.len());
        self.registers.store(self.program[Value(1)].ty, self.homes[1], seconds);
        self.run(firsts);
    }

    /// Copies out the bits that the last run gave a result, or the condition of an exit.
    pub(crate) fn read(&self, output: Value, bits: &mut [u64]) {
        self.registers.load(self.program[output].ty, self.homes[output.0], bits);
    }

    /// Result number `result` for any number of arguments, whether or not they take an error exit.
    pub(crate) fn map(&mut self, result: usize, arguments: &[u64]) -> Vec<u64> {
        let mut bits = vec![0; arguments.len()];
        for (arguments, bits) in arguments.chunks(LANES).zip(bits.chunks_mut(LANES)) {
            self.run(arguments);
            self.read(self.program.results()[result], bits);
        }
        bits
    }
}
