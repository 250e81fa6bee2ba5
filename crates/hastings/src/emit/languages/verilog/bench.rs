//! A test bench that feeds a module an argument every cycle, and holds it to the interpreter.

use super::Module;
use crate::Result;
use crate::bound::typed::sample;
use crate::emit::code;
use crate::routine::Routine;

/// The arguments that are listed with their results.
const LISTED: i64 = 2048;
/// With no more input bits than this, every input is also run, and the results are summed.
const MOST_SWEPT_BITS: u32 = 16;
/// The sum is multiplied by this odd number at each step, so no single wrong result can hide.
const MIXER: u128 = 0x0100_0193;

/// The inputs side by side, the first on top.
type Stimulus = Vec<i128>;

impl Module {
    fn packed_inputs(&self, codes: &Stimulus) -> u128 {
        codes.iter().fold(0, |all, &code| {
            all << self.inputs.span.bits() | u128::from(self.inputs.bits(code as u64))
        })
    }

    fn packed_results(&self, routine: &Routine, codes: &Stimulus) -> u128 {
        let arguments: Vec<u64> = codes.iter().map(|&code| self.inputs.ty.wrap(code)).collect();
        let results = routine.program.run_on(&arguments).unwrap_or_default();
        results.into_iter().fold(0, |all, bits| {
            all << self.outputs.span.bits() | u128::from(self.outputs.bits(bits))
        })
    }

    /// The inputs that the bits of a counter stand for.
    fn unpacked(&self, count: u32) -> Stimulus {
        let (span, places) = (self.inputs.span, (0..self.inputs.names.len() as u32).rev());
        let field = |place: u32| {
            (i128::from(count >> (place * span.bits())) - span.least).rem_euclid(1 << span.bits())
                + span.least
        };
        places.map(field).collect()
    }

    /// Scattered inputs: half of them from the routine's range, and half from the whole type.
    fn stimuli(&self, routine: &Routine) -> Vec<Stimulus> {
        let (span, port) = (self.inputs.span, routine.argument_port());
        let limited = |code: i128| code.clamp(-(1 << 61), 1 << 61) as i64;
        let whole = (limited(span.least), limited(span.greatest));
        let code = |x: f64| limited(port.ty.to_int(port.nearest(x)));
        let range = routine
            .range()
            .map(|range| range.to_f64())
            .map(|(start, end)| (code(start), code(end)));
        let range = range.filter(|(first, last)| first < last).unwrap_or(whole);
        let firsts = [sample(range, LISTED / 2), sample(whole, LISTED / 2)].concat();
        let mut seconds = firsts.clone();
        fastrand::Rng::with_seed(16).shuffle(&mut seconds);
        let pairs = firsts.into_iter().zip(seconds).chain([
            (0, 0),
            whole,
            (whole.0, whole.0),
            (whole.1, whole.1),
            (0, whole.0),
        ]);
        pairs
            .map(|pair| {
                <[i64; 2]>::from(pair)[..self.inputs.names.len()]
                    .iter()
                    .map(|&code| code.into())
                    .collect()
            })
            .collect()
    }
}

/// A module called `name` and then `_test`, which prints `PASS` if every result is right.
pub(in crate::emit) fn test_bench(routine: &Routine, name: &str) -> Result<String> {
    let module = Module::new(routine)?;
    let Module { inputs, outputs, latency, .. } = &module;
    let [wide, tall] = [inputs, outputs].map(|ports| ports.span.bits() * ports.names.len() as u32);
    let stimuli = module.stimuli(routine);
    let case = |(place, codes): (usize, &Stimulus)| {
        format!(
            "check({place},{wide}'h{:x},{tall}'h{:x});",
            module.packed_inputs(codes),
            module.packed_results(routine, codes)
        )
    };
    let cases: Vec<String> =
        code::indent(code::indent(crate::text::fill(stimuli.iter().enumerate().map(case), 88)))
            .collect();
    let swept = if wide <= MOST_SWEPT_BITS { 1_u32 << wide } else { 0 };
    let results = (0..swept).map(|count| module.packed_results(routine, &module.unpacked(count)));
    let sum = results.fold(0_u128, |sum, result| sum.wrapping_mul(MIXER).wrapping_add(result));
    let connections = [(inputs, "x"), (outputs, "y")].map(|(ports, bus)| {
        let width = ports.span.bits() as usize;
        let connection = |(place, name)| {
            format!(".{name}({bus}[{}:{}])", (place + 1) * width - 1, place * width)
        };
        let mut connections: Vec<String> =
            ports.names.iter().rev().enumerate().map(connection).collect();
        connections.reverse();
        connections.join(", ")
    });
    let (listed, [x_top, y_top], connections) =
        (stimuli.len(), [wide - 1, tall - 1], connections.join(", "));
    Ok(format!(
        "// Tests {name}, bit for bit, with a new argument in every cycle. It prints PASS or FAIL.
//
//     iverilog -o test THIS_FILE THE_MODULE && vvp test

module {name}_test;
    localparam LATENCY = {latency};
    // So many cases are listed. Then so many more count up from zero, and their results are summed.
    localparam LISTED = {listed};
    localparam SWEPT = {swept};

    reg clk = 0;
    reg [{x_top}:0] x = 0;
    wire [{y_top}:0] y;
    {name} tested (.clk(clk), {connections});

    reg [{x_top}:0] arguments [0:LISTED - 1];
    reg [{y_top}:0] results [0:LISTED - 1];
    task check(input integer place, input [{x_top}:0] argument, input [{y_top}:0] result);
        begin
            arguments[place] = argument;
            results[place] = result;
        end
    endtask

    integer cycle, done, wrong = 0;
    reg [127:0] sum = 0;
    initial begin
{}
        for (cycle = 0; cycle < LISTED + SWEPT + LATENCY - 1; cycle = cycle + 1) begin
            x = cycle < LISTED ? arguments[cycle] : cycle - LISTED;
            #1 clk = 1;
            #1 clk = 0;
            done = cycle + 1 - LATENCY;
            if (done >= LISTED)
                sum = sum * {MIXER} + y;
            else if (done >= 0 && y !== results[done]) begin
                if (wrong < 10)
                    $display(\"%h gives %h, and should give %h\", arguments[done], y, results[done]);
                wrong = wrong + 1;
            end
        end
        if (wrong == 0 && sum === 128'h{sum:x})
            $display(\"PASS\");
        else begin
            $display(\"FAIL\");
            $fatal(1);
        end
        $finish;
    end
endmodule
",
        cases.join("\n")
    ))
}
