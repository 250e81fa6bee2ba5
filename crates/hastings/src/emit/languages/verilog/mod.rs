//! Verilog-2001: a pipelined module that takes an argument every cycle, and a bench that tests it.

mod bench;
mod netlist;

pub(in crate::emit) use bench::test_bench;
use netlist::Netlist;

use crate::emit::{code, head};
use crate::routine::passes::{self, Span};
use crate::routine::{Op, Port, Program, Routine, Type, Value};
use crate::{Error, Result};

/// With so few arguments, the range of each wire is found by trying them all.
const MOST_TRIED_BITS: u32 = 16;

/// The words of Verilog, and those of SystemVerilog that a name might well be.
const KEYWORDS: &str = "always and assign automatic begin buf bufif0 bufif1 case casex casez cell \
    cmos config deassign default defparam design disable edge else end endcase endconfig \
    endfunction endgenerate endmodule endprimitive endspecify endtable endtask event for force \
    forever fork function generate genvar highz0 highz1 if ifnone incdir include initial inout \
    input instance integer join large liblist library localparam macromodule medium module nand \
    negedge nmos nor noshowcancelled not notif0 notif1 or output parameter pmos posedge primitive \
    pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent rcmos real realtime reg \
    release repeat rnmos rpmos rtran rtranif0 rtranif1 scalared showcancelled signed small specify \
    specparam strong0 strong1 supply0 supply1 table task time tran tranif0 tranif1 tri tri0 tri1 \
    triand trior trireg unsigned use uwire vectored wait wand weak0 weak1 while wire wor xnor xor \
    alias assert assume before bind bit break byte checker class const context continue cover \
    cross dist do enum expect export extern final global import inside int interface let local \
    logic longint new null package packed priority program property pure rand ref return sequence \
    shortint soft static string strong struct super this type typedef union unique var virtual \
    void weak with within clk x x1 x2 y y1 y2";

pub(in crate::emit) fn is_reserved(name: &str) -> bool {
    KEYWORDS.split(' ').any(|word| word == name)
}

/// The arguments or the results of a module.
struct Ports {
    names: &'static [&'static str],
    ty: Type,
    /// The least and the greatest code.
    span: Span,
}

impl Ports {
    fn new(port: Port, names: &'static [&'static str]) -> Self {
        let codes = port.integer.map(|integer| integer.codes());
        let (least, greatest) =
            codes.map_or(port.ty.limits(), |codes| (codes.0.into(), codes.1.into()));
        Self { names, ty: port.ty, span: Span { least, greatest, wraps: false } }
    }

    /// As in `signed [15:0]`.
    fn shape(&self) -> String {
        format!("{}[{}:0]", if self.span.least < 0 { "signed " } else { "" }, self.span.bits() - 1)
    }

    /// The bits of the port for those of a number.
    fn bits(&self, bits: u64) -> u64 {
        bits & (u64::MAX >> (64 - self.span.bits()))
    }
}

struct Module {
    inputs: Ports,
    outputs: Ports,
    program: Program,
    body: Vec<String>,
    latency: usize,
}

impl Module {
    fn new(routine: &Routine) -> Result<Self> {
        let mut steps = routine.program.steps().iter();
        if let Some(step) = steps.find(|step| !step.ty.is_integer() && step.ty != Type::Bool) {
            let message = format!(
                "{} computes with {}, and Verilog is for integers",
                routine.name(),
                step.ty
            );
            return Err(Error::bad_input(message)
                .with_help("build it with integer types, as in --in q15 --out q15"));
        } else if !routine.program.exits().is_empty() {
            return Err(Error::bad_input(
                "a routine with error exits cannot be written as verilog",
            ));
        }
        let program = passes::guarded(&routine.program)?;
        let inputs = Ports::new(
            routine.argument_port(),
            if program.arity() == 2 { &["x1", "x2"] } else { &["x"] },
        );
        let outputs = Ports::new(
            routine.result_port(),
            if program.results().len() == 2 { &["y1", "y2"] } else { &["y"] },
        );
        let spans = spans(&program, inputs.span);
        let width = outputs.span.bits();
        let (body, latency) =
            Netlist::new(&program, &spans, inputs.names, width).finish(outputs.names, width);
        Ok(Self { inputs, outputs, program, body, latency })
    }

    /// Each table as a memory that is only read.
    fn memories(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (number, table) in self.program.tables().iter().enumerate() {
            let ((name, width), length) =
                (netlist::memory(&self.program, number), table.entries.len());
            let entry = |(place, &bits): (usize, &u64)| {
                format!("{name}[{place}]={width}'h{:x};", bits & (u64::MAX >> (64 - width)))
            };
            let entries =
                table.entries.iter().chain(table.entries.iter().take(usize::from(length == 1)));
            lines.extend([
                String::new(),
                format!("reg [{}:0] {name} [0:{}];", width - 1, length.max(2) - 1),
            ]);
            // Some tools take a time that grows as the square of a block's length.
            for rows in crate::text::fill(entries.enumerate().map(entry), 88).chunks(64) {
                lines.extend(
                    ["initial begin".into()]
                        .into_iter()
                        .chain(code::indent(rows.to_vec()))
                        .chain(["end".into()]),
                );
            }
        }
        lines
    }

    fn table_bits(&self) -> u64 {
        let size = |number: usize| {
            self.program.tables()[number].entries.len() as u64
                * u64::from(netlist::memory(&self.program, number).1)
        };
        (0..self.program.tables().len()).map(size).sum()
    }
}

/// The range of each step, over every value that the inputs can have.
fn spans(program: &Program, input: Span) -> Vec<Span> {
    let mut spans = passes::spans(program);
    spans[..program.arity()].fill(input);
    if program.arity() == 1 && input.bits() <= MOST_TRIED_BITS && program.steps().len() < 400 {
        let mut seen = vec![(i128::MAX, i128::MIN); spans.len()];
        for code in input.least..=input.greatest {
            let values = program.values(program.argument_type().wrap(code));
            for ((seen, bits), step) in seen.iter_mut().zip(values).zip(program.steps()) {
                *seen = (seen.0.min(step.ty.to_int(bits)), seen.1.max(step.ty.to_int(bits)));
            }
        }
        // An entry is as wide as its memory.
        let is_narrowed = |index: &usize| !matches!(program[Value(*index)].op, Op::Lookup(_));
        (0..spans.len())
            .filter(is_narrowed)
            .for_each(|index| (spans[index].least, spans[index].greatest) = seen[index]);
    }
    spans
}

pub(in crate::emit) fn write(routine: &Routine, name: &str) -> Result<String> {
    let module = Module::new(routine)?;
    let Module { inputs, outputs, latency, .. } = &module;
    let mut head = head::of_function(routine, name, false);
    head.extend([String::new(), format!("Latency: {latency} cycles")]);
    let order = match (inputs.names.len(), outputs.names.len()) {
        (2, _) => " x1 is the first argument, and x2 the second.",
        (_, 2) => " y1 is the first result, and y2 the second.",
        _ => "",
    };
    head.push(format!(
        "Verilog-2001. It takes an argument every cycle, and needs no reset.{order}"
    ));
    head.extend((module.table_bits() > 0).then(|| format!("Tables: {} bits", module.table_bits())));
    let mut lines: Vec<String> = head.iter().flat_map(|text| code::comment("//", text)).collect();

    let declared = |ports: &Ports, kind: &str| -> Vec<String> {
        ports.names.iter().map(|name| format!("    {kind} {} {name}", ports.shape())).collect()
    };
    let ports = [
        vec!["    input wire clk".into()],
        declared(inputs, "input wire"),
        declared(outputs, "output reg"),
    ];
    lines.push(format!(
        "
// The low bits of a product or a sum are often dropped.
/* verilator lint_save */
/* verilator lint_off UNUSED */
/* verilator lint_off DECLFILENAME */
/* verilator lint_off UNSIGNED */
/* verilator lint_off CMPCONST */
module {name} (
{}
);",
        ports.concat().join(",\n")
    ));
    lines.extend(code::indent(module.memories().into_iter().chain(module.body).skip(1)));
    Ok(lines.join("\n") + "\nendmodule\n/* verilator lint_restore */\n")
}
